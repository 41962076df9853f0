package dev.kindred.api.subset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.ReplyKind;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Deferred;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What {@code _summary} or {@code _elements} leaves of the reply to one request. */
public final class Subset {
  private static final String SUMMARY = "_summary";
  public static final Set<String> PARAMETERS = Set.of(SUMMARY, ElementsParameter.PARAMETER);

  private final View view;
  private final boolean ofEntries;
  private final Definitions definitions;

  private Subset(View view, boolean ofEntries, Definitions definitions) {
    this.view = view;
    this.ofEntries = ofEntries;
    this.definitions = definitions;
  }

  /** Empty if the request wants whole resources, or is of a kind that takes neither parameter. */
  public static Optional<Subset> of(FhirRequest request, Definitions definitions) {
    Query query = request.query();
    List<String> names = query.all(ElementsParameter.PARAMETER);
    if (names.isEmpty() && query.all(SUMMARY).isEmpty()) {
      return Optional.empty();
    }
    ReplyKind reply = request.route().interaction().reply();
    boolean ofEntries = reply == ReplyKind.ENTRIES;
    if (!ofEntries && reply != ReplyKind.RESOURCE) {
      return Optional.empty();
    }
    Optional<View> view = summary(query, ofEntries);
    if (!names.isEmpty()) {
      if (view.isPresent()) {
        throw Refusal.ofParameter(
            IssueType.INVALID,
            ElementsParameter.PARAMETER,
            "found together with _summary; allowed: one of the two");
      }
      view =
          Optional.of(
              ElementsParameter.parse(
                  names,
                  types(request, definitions),
                  definitions,
                  request.preferences().lenient()));
    }
    return view.map(chosen -> new Subset(chosen, ofEntries, definitions));
  }

  private static Optional<View> summary(Query query, boolean ofEntries) {
    String value = query.single(SUMMARY).orElse("false");
    if (value.equals("text")
        && query.parameters().stream()
            .anyMatch(given -> given.name().matches("_(rev)?include(:.*)?"))) {
      throw Refusal.invalid(
          SUMMARY, value, "true, data, count or false in a search with _include or _revinclude");
    }
    return switch (value) {
      case "true" -> Optional.of(Summary.TRUE);
      case "text" -> Optional.of(Summary.TEXT);
      case "data" -> Optional.of(Summary.DATA);
      default -> {
        // A count is a page with no entries, which paging sees to.
        if (!value.equals("false") && !(ofEntries && value.equals("count"))) {
          throw Refusal.invalid(
              SUMMARY, value, "true, text, data, false" + (ofEntries ? ", count" : ""));
        }
        yield Optional.empty();
      }
    };
  }

  /** The types that the request may find. */
  private static List<String> types(FhirRequest request, Definitions definitions) {
    Interaction interaction = request.route().interaction();

    if (interaction == Interaction.CAPABILITIES) {
      return List.of(
          definitions.isResourceType("Conformance") ? "Conformance" : "CapabilityStatement");
    }
    if (request.route().hasType()) {
      return List.of(request.route().type().fhirName());
    }
    if (interaction.isOnSubscriptions()) {
      return List.of(SubscriptionTerms.TYPE);
    }
    if (interaction.isOnDefinitions()) {
      return List.of(request.route().definitionType().fhirName());
    }

    List<String> listed =
        List.of(String.join(",", request.query().all("_type")).split("\\s*,\\s*", -1));
    List<String> named = StoredType.names().stream().filter(listed::contains).toList();
    return named.isEmpty() ? List.copyOf(StoredType.names()) : named;
  }

  /** Takes the JSON of a successful reply: a resource, or the Bundle of a search or a history. */
  public byte[] applyTo(byte[] json) {
    if (!ofEntries) {
      return Json.bytes(trimmed(JsonReader.readTrusted(json), false));
    }
    ObjectNode bundle = JsonReader.readOutline(json);
    for (JsonNode entry : bundle.path("entry")) {
      String mode = entry.path("search").path("mode").asText();
      if (Deferred.opened(entry.path("resource")) instanceof ObjectNode resource
          && !mode.equals("outcome")) {
        ((ObjectNode) entry)
            .set("resource", Deferred.of(Json.bytes(trimmed(resource, mode.equals("include")))));
      }
    }
    return Json.bytes(bundle);
  }

  private ObjectNode trimmed(ObjectNode resource, boolean included) {
    Structure structure = definitions.structure(resource.path("resourceType").asText());
    return view.trim(resource, structure, included)
        ? Subsetted.tagged(resource, definitions.release())
        : resource;
  }
}
