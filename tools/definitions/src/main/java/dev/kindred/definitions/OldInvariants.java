package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Puts the invariants of STU3 and DSTU2 into today's FHIRPath, from a table of expressions. */
final class OldInvariants {
  private OldInvariants() {}

  /** An invariant that has no expression even then is left out. */
  static List<ObjectNode> restated(List<ObjectNode> definitions, String table) {
    Map<String, String> expressions = Hl7Packages.keyedTable(table);
    for (ObjectNode definition : definitions) {
      for (ObjectNode element : OldStructures.elements(definition)) {
        if (element.get("constraint") instanceof ArrayNode constraints) {
          for (JsonNode constraint : constraints) {
            String expression = expressions.get(constraint.path("key").asText());
            if (expression != null) {
              ((ObjectNode) constraint).put("expression", expression);
            }
          }
          constraints.removeIf(constraint -> !constraint.has("expression"));
        }
      }
    }
    inherit(definitions);
    return definitions;
  }

  /** DSTU2's snapshots lack the invariants of DomainResource, and ext-1 is only in its prose. */
  private static void inherit(List<ObjectNode> definitions) {
    Map<String, ObjectNode> roots = new HashMap<>();
    definitions.forEach(
        type -> roots.put(type.path("url").asText(), OldStructures.elements(type).get(0)));
    for (ObjectNode definition : definitions) {
      ArrayNode own = OldStructures.elements(definition).get(0).withArrayProperty("constraint");
      ObjectNode parent = roots.get(definition.path("baseDefinition").asText());
      if (parent != null) {
        parent.path("constraint").forEach(constraint -> addIfAbsent(own, constraint));
      }
      if (definition.path("id").asText().equals("Extension")) {
        addIfAbsent(
            own,
            own.objectNode()
                .put("key", "ext-1")
                .put("severity", "error")
                .put("human", "An extension has either a value or extensions, not both")
                .put("expression", "extension.exists() != value.exists()"));
      }
    }
  }

  private static void addIfAbsent(ArrayNode constraints, JsonNode added) {
    if (constraints.valueStream().noneMatch(own -> own.path("key").equals(added.path("key")))) {
      constraints.add(added);
    }
  }
}
