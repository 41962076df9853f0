package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Drops the prose of a conformance resource. What is left is still in FHIR's own form. */
final class Trim {
  private static final Map<String, String> KEPT = Hl7Packages.keyedTable("kept.txt");

  private static final List<String> ELEMENT_PROSE =
      List.of(
          "extension definition comment requirements alias mapping example condition code label meaningWhenMissing orderMeaning isModifierReason"
              .split(" "));

  /** ele-1 stands on every element, so it is applied without being told; dom-6 is only advice. */
  private static final Set<String> UNUSED_CONSTRAINTS = Set.of("ele-1", "dom-6");

  private static final Set<String> USED_EXTENSIONS =
      Set.of("structuredefinition-fhir-type", "elementdefinition-maxValueSet", "regex");

  private Trim() {}

  static ObjectNode resource(ObjectNode resource) {
    if (!resource.path("derivation").asText().equals("constraint")) {
      resource.remove("differential");
    }
    trim(resource.path("resourceType").asText(), resource);
    return resource;
  }

  private static void trim(String name, JsonNode node) {
    if (node instanceof ArrayNode items) {
      items.removeIf(item -> isUnused(name, item));
      items.forEach(item -> trim(name, item));
    } else if (node instanceof ObjectNode object) {
      String kept = KEPT.get(name);
      if (kept != null) {
        object.retain(kept.split(" "));
      } else if (name.equals("element")) {
        object.remove(ELEMENT_PROSE);
      }
      for (Map.Entry<String, JsonNode> child : object.properties()) {
        if (!child.getKey().startsWith("fixed") && !child.getKey().startsWith("pattern")) {
          trim(child.getKey(), child.getValue());
        }
      }
      object.removeIf(child -> child.isArray() && child.isEmpty());
    }
  }

  private static boolean isUnused(String name, JsonNode item) {
    return switch (name) {
      case "constraint" -> UNUSED_CONSTRAINTS.contains(item.path("key").asText());
      case "extension" ->
          !USED_EXTENSIONS.contains(item.path("url").asText().replaceFirst(".*/", ""));
      case "property" -> item.has("valueString") || item.has("valueDateTime");
      // The v3 code systems give their definitions as designations.
      case "designation" ->
          !item.has("language") || item.path("use").path("code").asText().equals("definition");
      default -> false;
    };
  }
}
