package dev.kindred.gateway.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.family.Proband;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.References;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Rewrites the references of one of a source's resources to what they mean here. */
final class SourceLinks {
  private final Source source;
  private final String base;
  private final Map<String, BundleNames.Slot> names;
  private final boolean isCutShort;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable JsonNode soughtPatient;

  /**
   * @param base what its relative references are read against
   * @param names what {@link #namesIn} gave, as the Bundle has them
   * @param isCutShort whether an entry that is not among them may be in the Bundle all the same
   */
  SourceLinks(Source source, String base, Map<String, BundleNames.Slot> names, boolean isCutShort) {
    this.source = source;
    this.base = base;
    this.names = names;
    this.isCutShort = isCutShort;
  }

  /** The names under which other entries may be what its references mean. */
  static Set<String> namesIn(SourceEntry entry) {
    Set<String> names = new HashSet<>();
    each(entry, reference -> names.add(nameOf(reference.path("reference").asText(), entry.base())));
    logicalPatient(entry).ifPresent(identifier -> names.add(nameOf("Patient", identifier)));
    return names;
  }

  /** The identifier of its patient, if it names them by that alone. */
  private static Optional<JsonNode> logicalPatient(SourceEntry entry) {
    JsonNode patient = References.patientOf(entry.entry().path("resource"));
    return Optional.of(patient.path("identifier"))
        .filter(
            identifier ->
                !patient.has("reference")
                    && patient.path("type").asText("Patient").equals("Patient"))
        .filter(
            identifier ->
                identifier.path("system").isTextual() && identifier.path("value").isTextual());
  }

  /**
   * The name of its patient: the same for two entries of one patient, as far as that can be told
   * yet.
   */
  static String patientIn(SourceEntry entry, Map<String, BundleNames.Slot> names) {
    JsonNode patient = References.patientOf(entry.entry().path("resource"));
    BundleNames.Slot slot = names.get(nameOf(patient.path("reference").asText(), entry.base()));
    BundleNames.Target target = slot == null ? null : slot.target();
    return target != null
        ? target.type() + "/" + target.id()
        : patient.path("reference").asText(patient.path("identifier").toString());
  }

  /** Of a Condition, only the patient is kept. */
  private static void each(SourceEntry entry, Consumer<ObjectNode> visitor) {
    JsonNode resource = entry.entry().path("resource");
    References.each(
        entry.type().equals(IngestLine.CONDITION) ? References.patientOf(resource) : resource,
        reference -> {
          if (reference.path("reference").isTextual()
              && !reference.path("reference").asText().startsWith("#")) {
            visitor.accept(reference);
          }
        });
  }

  static String nameOf(String type, JsonNode identifier) {
    return type
        + "?"
        + identifier.path("system").asText()
        + "|"
        + identifier.path("value").asText();
  }

  private static String nameOf(String reference, String base) {
    if (Links.isSearch(reference)) {
      return identifierIn(reference)
          .map(identifier -> nameOf(typeOfSearch(reference), identifier))
          .orElse(reference);
    }
    String plain = Links.withoutSuffix(reference);
    return plain.contains(":") ? plain : base + plain;
  }

  void rewrite(SourceEntry entry) {
    JsonNode patient = References.patientOf(entry.entry().path("resource"));
    // The very node is meant, not an equal one.
    Set<JsonNode> own = Collections.newSetFromMap(new IdentityHashMap<>());
    own.add(patient);
    each(entry, reference -> rewrite(reference, own.contains(reference)));
    logicalPatient(entry).ifPresent(identifier -> logical((ObjectNode) patient, identifier));
  }

  /** Without a Patient who has the identifier, it stays the record's patient. */
  private void logical(ObjectNode reference, JsonNode identifier) {
    BundleNames.Target target = target(nameOf("Patient", identifier), "its identifier");
    if (target == null) {
      soughtPatient = identifier;
    } else {
      reference.put("reference", source.reference(target.type(), target.id()));
    }
  }

  private BundleNames.@Nullable Target target(String name, String reference) {
    BundleNames.Slot slot = names.get(name);
    BundleNames.Target target = slot == null ? null : slot.target();
    if (target != null && target.occurrences() != null && target.occurrences().isClash) {
      throw refusal(
          IssueType.INVALID, reference, "different records of the Bundle have that entry's id");
    }
    return target;
  }

  private void rewrite(ObjectNode reference, boolean isOwnPatient) {
    String text = reference.path("reference").asText();
    String name = nameOf(text, base);
    BundleNames.Slot slot = names.get(name);
    BundleNames.Target target = target(name, text);
    if (Links.isSearch(text)) {
      search(reference, text, target, isOwnPatient);
    } else if (slot != null && slot.isAmbiguous()) {
      throw refusal(IssueType.INVALID, text, "several entries have that name");
    } else if (text.startsWith("urn:")) {
      urn(reference, text, target, isOwnPatient);
    } else if (target != null && StoredType.named(target.type()).isPresent()) {
      reference.put("reference", source.reference(target.type(), target.id()));
    } else {
      literal(reference, text);
    }
  }

  /** One to another server, or to a type that is not stored, stays as it is. */
  private void literal(ObjectNode reference, String text) {
    Matcher url = SourceEntry.URL.matcher(Links.withoutSuffix(text));
    if (!url.matches()) {
      return;
    }
    String named = url.group(1);
    boolean isStored = StoredType.named(url.group(2)).isPresent();
    if (named == null
        ? isStored || !Ids.isValid(url.group(3))
        : isStored && (named.equals(base) || named.equalsIgnoreCase(source.ids().base() + "/"))) {
      reference.put("reference", source.reference(url.group(2), url.group(3)));
    }
  }

  private void urn(
      ObjectNode reference,
      String text,
      BundleNames.@Nullable Target target,
      boolean isOwnPatient) {
    if (target != null) {
      reference.put("reference", source.reference(target.type(), target.id()));
      if (StoredType.named(target.type()).isEmpty()
          && target.identifier() != null
          && hasIdentifiers()) {
        reference.putIfAbsent("identifier", target.identifier());
      }
    } else if (isCutShort) {
      throw refusal(
          IssueType.TOO_COSTLY,
          text,
          "no entry near enough has that fullUrl; put the entries of a family together, or send NDJSON");
    } else if (isOwnPatient && text.startsWith(SourceEntry.UUID_URN)) {
      reference.put(
          "reference", source.reference("Patient", text.substring(SourceEntry.UUID_URN.length())));
      warn(text, "is to no entry, so it is taken as the Patient with that id");
    } else {
      warn(text, "is to no entry, and is kept as it is");
    }
  }

  private void search(
      ObjectNode reference,
      String text,
      BundleNames.@Nullable Target target,
      boolean isOwnPatient) {
    String type = typeOfSearch(text);
    Optional<JsonNode> identifier = identifierIn(text);
    Optional<String> id =
        Optional.ofNullable(target).map(BundleNames.Target::id).or(() -> only(text, "_id"));
    if (id.isEmpty() && isOwnPatient && type.equals("Patient")) {
      soughtPatient =
          identifier
              .filter(found -> found.has("system"))
              .orElseThrow(
                  () ->
                      refusal(
                          IssueType.NOT_SUPPORTED,
                          text,
                          "a patient is found only by identifier=system|value"));
      reference.put("reference", source.ids().standIn(soughtPatient));
      return;
    }
    reference.remove("reference");
    id.ifPresent(found -> reference.put("reference", source.reference(type, found)));
    if (identifier.isPresent() && hasIdentifiers()) {
      reference.putIfAbsent("identifier", identifier.get());
    } else if (id.isEmpty()) {
      reference.putIfAbsent("display", TextNode.valueOf(text));
      warn(text, "matches no entry, and is kept only as text");
    }
    if (id.isEmpty() && !source.release().isOlderThan(Release.R4)) {
      reference.putIfAbsent("type", TextNode.valueOf(type));
    }
  }

  /** The identifier by which its patient is to be found among the stored ones, if any. */
  @Nullable JsonNode soughtPatient() {
    return soughtPatient;
  }

  List<String> warnings() {
    return warnings;
  }

  private boolean hasIdentifiers() {
    return !source.release().isOlderThan(Release.STU3);
  }

  private void warn(String reference, String text) {
    warnings.add("the reference " + Issue.quote(reference) + " " + text);
  }

  private static Refusal refusal(IssueType type, String reference, String reason) {
    return Refusal.of(
        400, type, "the reference " + Issue.quote(reference) + " cannot be followed: " + reason);
  }

  private static String typeOfSearch(String search) {
    return search.substring(0, search.indexOf('?'));
  }

  private static Optional<JsonNode> identifierIn(String search) {
    return only(search, "identifier")
        .map(
            token ->
                Proband.in(
                        Query.EMPTY.with(
                            Proband.IDENTIFIER, token.contains("|") ? token : "|" + token))
                    .reference()
                    .path("identifier"));
  }

  /** The value of a search that has this one parameter. */
  private static Optional<String> only(String search, String name) {
    List<Query.Parameter> all = Query.parse(search.substring(search.indexOf('?') + 1)).parameters();
    return all.size() == 1 && all.get(0).name().equals(name)
        ? Optional.of(all.get(0).value())
        : Optional.empty();
  }
}
