package dev.kindred.gateway.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.http.Offload;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * Takes the resources of a body as they are read. Those of a Bundle wait for the entries that they
 * may refer to: until it ends, or until too many stand behind them.
 */
final class EntryIntake {
  private static final int MAX_WAITING_BYTES = 2 << 20;
  private static final int MAX_SKIPPED_TYPES = 200;
  private static final Pattern XML_ENTRY = Pattern.compile("Bundle\\.entry\\[(\\d+)].*");

  /** The text of an entry, which takes less memory than its tree. */
  private record Waiting(
      Place place,
      byte[] text,
      String id,
      BundleScope scope,
      Map<String, BundleNames.Slot> names,
      BundleNames.Occurrences occurrences,
      boolean isEarlier) {}

  private final Source source;
  private final ReadyLines ready;
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private final Set<String> skippedTypes = new HashSet<>();
  private BundleNames names = new BundleNames();
  private long waitingBytes;
  private boolean hasBundles;

  EntryIntake(Source source, ReadyLines ready) {
    this.source = source;
    this.ready = ready;
  }

  /** A resource that stands alone, and may be a Bundle. */
  void resource(Place place, Supplier<byte[]> text) {
    reading(
        place,
        text,
        resource -> {
          if (isBundle(resource)) {
            BundleScope scope = open(resource);
            entries(scope, resource, place::entry);
            close(scope, resource);
          } else {
            SourceEntry entry = SourceEntry.of(Json.object().set("resource", resource));
            if (isWanted(entry)) {
              if (entry.id().isEmpty()) {
                throw Refusal.ofElement(
                    IssueType.REQUIRED,
                    entry.type() + ".id",
                    "found none; allowed: its id at the source, by which it is known when it comes again");
              }
              new LineMaking(source, place, entry, entry.id())
                  .addTo(ready, List.of(), new SourceLinks(source, "", Map.of(), false));
            }
          }
        });
  }

  /** A fault of the XML is that of its entry, and counts only if the entry is wanted. */
  boolean xml(ParsedResource parsed) {
    if (!isBundle(parsed.tree())) {
      resource(Place.ofEntry(1), () -> Json.bytes(parsed.orRefusal()));
      return true;
    }
    Map<Integer, List<Issue>> faults = new HashMap<>();
    for (Issue fault : parsed.faults()) {
      Matcher entry = XML_ENTRY.matcher(String.valueOf(fault.expression()));
      if (!entry.matches()) {
        throw new Refusal(400, parsed.faults());
      }
      faults
          .computeIfAbsent(Integer.valueOf(entry.group(1)), unused -> new ArrayList<>())
          .add(fault);
    }
    BundleScope scope = open(parsed.tree());
    JsonNode entries = parsed.tree().path("entry");
    for (int i = 0; i < entries.size(); i++) {
      JsonNode entry = entries.get(i);
      String type = entry.at("/resource/resourceType").asText();
      List<Issue> own = faults.get(i);
      if (own != null && (Source.isKept(type) || type.equals("Bundle"))) {
        ready.refused(
            Place.ofEntry(i + 1L).naming(type, entry.at("/resource/id").asText("")),
            new Refusal(400, own));
      } else {
        take(scope, Place.ofEntry(i + 1L), entry.path("resource").isNull() ? Json.object() : entry);
      }
    }
    close(scope, parsed.tree());
    return true;
  }

  /** Takes those of a Bundle's own elements that are known so far. */
  BundleScope open(JsonNode bundle) {
    BundleScope scope = new BundleScope(null);
    hasBundles = true;
    scope.learn(bundle);
    return scope;
  }

  void entry(BundleScope scope, Place place, Supplier<byte[]> text) {
    reading(place, text, entry -> take(scope, place, entry));
    while (!waiting.isEmpty()
        && waitingBytes - waiting.element().text().length > MAX_WAITING_BYTES) {
      Waiting oldest = waiting.element();
      Offload.withRoom(oldest.text().length, () -> handOn(true));
    }
    names.release(
        () ->
            waiting.stream()
                .flatMap(entry -> entry.names().keySet().stream())
                .collect(Collectors.toSet()));
  }

  void close(BundleScope scope, JsonNode bundle) {
    scope.learn(bundle);
    while (!waiting.isEmpty()) {
      handOn(names.hasForgotten());
    }
    names = new BundleNames();
  }

  private void reading(Place place, Supplier<byte[]> text, Consumer<JsonNode> work) {
    try {
      byte[] bytes = text.get();
      Offload.withRoom(
          bytes.length,
          () -> {
            work.accept(JsonReader.read(bytes));
            return true;
          });
    } catch (Refusal refusal) {
      ready.refused(place, refusal);
    }
  }

  private void entries(BundleScope scope, JsonNode bundle, LongFunction<Place> places) {
    if (bundle.has("entry") && !bundle.path("entry").isArray()) {
      throw Refusal.ofElement(
          IssueType.STRUCTURE, "Bundle.entry", "found a single value; allowed: an array");
    }
    long number = 0;
    for (JsonNode entry : bundle.path("entry")) {
      take(scope, places.apply(++number), entry);
    }
  }

  private void take(BundleScope scope, Place place, JsonNode json) {
    try {
      SourceEntry entry = SourceEntry.of(json);
      JsonNode resource = json.path("resource");
      if (isBundle(resource)) {
        BundleScope inner = new BundleScope(scope);
        inner.learn(resource);
        entries(inner, resource, place::entry);
        return;
      }
      scope.learnOfEntry(resource);
      if (isWanted(entry)) {
        hold(scope, place, entry);
      } else if (entry.resource() != null && !entry.id().isEmpty()) {
        define(entry, entry.id(), null);
      }
    } catch (Refusal refusal) {
      ready.refused(place, refusal);
    }
  }

  /** Counts what is not. */
  private boolean isWanted(SourceEntry entry) {
    String type = entry.type();
    String patched = entry.entry().at("/request/url").asText().split("[?/]", 2)[0];
    if (entry.method().equals("PATCH") && Source.isKept(patched)) {
      throw Refusal.of(
          400,
          IssueType.NOT_SUPPORTED,
          "Found a PATCH of a " + patched + "; allowed: the whole resource");
    }
    if (Source.isKept(type) && (entry.resource() != null || entry.isDeletion())) {
      return true;
    }
    if (type.equals("Parameters") && !hasBundles) {
      throw Refusal.of(400, IssueType.NOT_SUPPORTED, ImportLine.NOTHING_IS_FETCHED);
    }
    if (entry.resource() == null) {
      ready.skipped("without a resource");
      return false;
    }
    // A slip in the name of a type must not pass for another type.
    if (!Definitions.of(source.release()).isResourceType(type)
        && (type.equals("FamilyHistory") || Nearest.to(type, LineMaking.TYPES).isPresent())) {
      throw Refusal.ofElement(
          IssueType.NOT_SUPPORTED,
          "resourceType",
          "found " + Issue.quote(type) + "; " + Nearest.advice(type, LineMaking.TYPES));
    }
    boolean isNamed =
        type.matches("[A-Z][A-Za-z]{1,63}")
            && (skippedTypes.contains(type) || skippedTypes.size() < MAX_SKIPPED_TYPES);
    if (isNamed) {
      skippedTypes.add(type);
    }
    ready.skipped(isNamed ? type : "of other types");
    return false;
  }

  private void hold(BundleScope scope, Place place, SourceEntry entry) {
    byte[] text = Json.bytes(entry.entry());
    Map<String, BundleNames.Slot> used = new HashMap<>();
    SourceLinks.namesIn(entry).forEach(name -> used.put(name, names.use(name)));
    // Without an id, only its content can name it, and two sisters may have the same.
    String name = entry.id().isEmpty() ? "sha256 " + DigestUtils.sha256Hex(text) : entry.id();
    String whose =
        entry.type().equals("Patient") ? entry.person() : SourceLinks.patientIn(entry, used);
    BundleNames.Occurrences seen = names.count(entry.type() + "/" + name, entry, whose);
    String id = entry.id().isEmpty() ? name + " " + seen.count : name;
    Instant updated = entry.updated();
    boolean isEarlier =
        !entry.id().isEmpty()
            && seen.count > 1
            && (seen.updated == null || updated == null || !updated.isAfter(seen.updated));
    define(entry, id, seen);
    waiting.add(new Waiting(place, text, id, scope, used, seen, isEarlier));
    waitingBytes += text.length;
  }

  private void define(SourceEntry entry, String id, BundleNames.@Nullable Occurrences occurrences) {
    List<JsonNode> identifiers = entry.identifiers();
    JsonNode first =
        identifiers.isEmpty()
            ? null
            : identifiers.get(0).<ObjectNode>deepCopy().retain("system", "value");
    BundleNames.Target target = new BundleNames.Target(entry.type(), id, first, occurrences);
    if (!entry.fullUrl().isEmpty()) {
      names.define(entry.fullUrl(), target);
    }
    if (entry.base().isEmpty() && StoredType.named(entry.type()).isPresent()) {
      names.define(entry.type() + "/" + id, target);
    }
    identifiers.forEach(
        identifier -> names.define(SourceLinks.nameOf(entry.type(), identifier), target));
  }

  /** {@code isCutShort} says whether an entry that it refers to may be out of sight. */
  private boolean handOn(boolean isCutShort) {
    Waiting oldest = waiting.remove();
    waitingBytes -= oldest.text().length;
    BundleScope scope = oldest.scope();
    SourceEntry entry = SourceEntry.of(JsonReader.readTrusted(oldest.text()));
    if (oldest.occurrences().isClash) {
      ready.refused(
          oldest.place().naming(entry.type(), entry.id()),
          Refusal.of(
              400,
              IssueType.DUPLICATE,
              "entries of different servers or patients have this id; send each server's or document's under a source of its own"));
    } else if (oldest.isEarlier() && scope.isHistory()) {
      BatchResult superseded = new BatchResult();
      superseded.unchanged();
      ready.add(List.of(), superseded);
    } else {
      SourceLinks links = new SourceLinks(source, entry.base(), oldest.names(), isCutShort);
      new LineMaking(source, oldest.place(), entry, oldest.id())
          .addTo(ready, scope.labels(), links);
    }
    return true;
  }

  private static boolean isBundle(JsonNode resource) {
    return resource.path("resourceType").asText().equals("Bundle");
  }
}
