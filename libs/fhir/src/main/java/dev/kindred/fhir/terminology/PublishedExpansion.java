package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Reads the {@code expansion} that a value set was published with. */
final class PublishedExpansion {
  private static final Set<String> OPEN_ENDED =
      Set.of(
          "http://hl7.org/fhir/StructureDefinition/valueset-unclosed",
          "http://hl7.org/fhir/StructureDefinition/valueset-toocostly");

  private PublishedExpansion() {}

  static List<ConceptSet> parts(
      JsonNode expansion, Terminology terminology, Consumer<ExpansionGap> gaps) {
    Map<String, List<Concept>> bySystem = new LinkedHashMap<>();
    collect(expansion, bySystem);
    List<ConceptSet> parts = new ArrayList<>();
    bySystem.forEach(
        (system, concepts) ->
            parts.add(new SystemSelection(terminology, system, null).listed(concepts)));
    if (isPartial(expansion, bySystem.values().stream().mapToInt(List::size).sum())) {
      gaps.accept(ExpansionGap.open("a value set's expansion holds only some of its codes"));
      parts.add(ConceptSet.unknown(null, "the rest of its expansion"));
    }
    return parts;
  }

  private static void collect(JsonNode owner, Map<String, List<Concept>> bySystem) {
    for (JsonNode entry : owner.path("contains")) {
      if (entry.has("system") && entry.has("code")) {
        bySystem
            .computeIfAbsent(entry.path("system").asText(), system -> new ArrayList<>())
            .add(Concept.of(entry, Map.of()));
      }
      collect(entry, bySystem);
    }
  }

  private static boolean isPartial(JsonNode expansion, int listed) {
    return expansion.path("total").asInt() > listed
        || expansion.path("offset").asInt() > 0
        || expansion.has("next")
        || expansion
            .path("parameter")
            .valueStream()
            .anyMatch(
                one -> Set.of("filter", "limitedExpansion").contains(one.path("name").asText()))
        || expansion
            .path("extension")
            .valueStream()
            .anyMatch(
                one ->
                    OPEN_ENDED.contains(one.path("url").asText())
                        && one.path("valueBoolean").asBoolean());
  }
}
