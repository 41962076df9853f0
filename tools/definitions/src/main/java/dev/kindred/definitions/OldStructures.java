package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gives the StructureDefinitions of STU3 and DSTU2 the shape that they have from R4 on. */
final class OldStructures {
  static final String TYPE_URL = "http://hl7.org/fhir/StructureDefinition/";

  /** Before R4, these two bindings point at the standards themselves. */
  private static final Map<String, String> STANDARDS =
      Map.of(
          "http://tools.ietf.org/html/bcp47", OldTerminology.LANGUAGES,
          "http://www.rfc-editor.org/bcp/bcp13.txt", OldTerminology.MIME_TYPES);

  private OldStructures() {}

  static List<ObjectNode> ofStu3(List<ObjectNode> definitions) {
    definitions.forEach(definition -> elements(definition).forEach(OldStructures::reshape));
    return definitions;
  }

  /** Leaves out profiles on resources, and the remains of drafts that lie among the files. */
  static List<ObjectNode> ofDstu2(List<ObjectNode> definitions) {
    List<ObjectNode> types =
        definitions.stream()
            .filter(type -> type.path("fhirVersion").asText().equals("1.0.2"))
            .filter(type -> !type.has("constrainedType") || isDataType(type))
            .toList();
    types.forEach(OldStructures::reshapeDstu2);
    return ofStu3(types);
  }

  static List<ObjectNode> elements(JsonNode definition) {
    return definition.at("/snapshot/element").valueStream().map(ObjectNode.class::cast).toList();
  }

  private static boolean isDataType(JsonNode definition) {
    return definition.path("kind").asText().equals("datatype");
  }

  private static void reshapeDstu2(ObjectNode definition) {
    String name = definition.path("id").asText();
    boolean primitive = Character.isLowerCase(name.charAt(0));
    boolean profile = definition.has("constrainedType") && !primitive;
    definition.put("type", profile ? definition.path("constrainedType").asText() : name);
    definition.put("derivation", profile ? "constraint" : "specialization");
    if (isDataType(definition)) {
      definition.put("kind", primitive ? "primitive-type" : "complex-type");
    }
    if (definition.has("base")) {
      definition.set("baseDefinition", definition.remove("base"));
    }
    if (primitive) {
      definition.putObject("snapshot").set("element", primitiveElements(definition, name));
    }
    Map<String, String> pathsByName = new HashMap<>();
    for (ObjectNode element : elements(definition)) {
      if (element.has("name")) {
        pathsByName.put(element.remove("name").asText(), element.path("path").asText());
      }
    }
    for (ObjectNode element : elements(definition)) {
      if (element.has("nameReference")) {
        element.put(
            "contentReference", "#" + pathsByName.get(element.remove("nameReference").asText()));
      }
      for (JsonNode type : element.path("type")) {
        if (type.path("code").asText().equals("Reference") && type.has("profile")) {
          ((ObjectNode) type).set("targetProfile", ((ObjectNode) type).remove("profile"));
        }
      }
    }
  }

  /** DSTU2 names these after the parent type, and forgets the id of some. */
  private static ArrayNode primitiveElements(ObjectNode definition, String name) {
    ArrayNode elements = definition.arrayNode();
    elements.addObject().put("path", name).put("min", 0).put("max", "*");
    ObjectNode id = elements.addObject().put("path", name + ".id").put("min", 0).put("max", "1");
    id.putArray("representation").add("xmlAttr");
    id.putArray("type").addObject().put("code", "id");
    ObjectNode extension = elements.addObject().put("path", name + ".extension");
    extension.put("min", 0).put("max", "*").putArray("type").addObject().put("code", "Extension");
    return elements;
  }

  private static void reshape(ObjectNode element) {
    if (element.get("binding") instanceof ObjectNode binding) {
      String url =
          binding.path("valueSetUri").asText(binding.at("/valueSetReference/reference").asText());
      binding.put("valueSet", STANDARDS.getOrDefault(url, url));
    }
    if (element.get("type") instanceof ArrayNode types) {
      // A Reference was listed once for each of its targets.
      Map<String, ObjectNode> byCode = new LinkedHashMap<>();
      for (JsonNode type : types) {
        ObjectNode first = byCode.putIfAbsent(type.path("code").asText(), (ObjectNode) type);
        if (first != null) {
          type.path("targetProfile").forEach(first.withArrayProperty("targetProfile")::add);
        }
      }
      types.removeAll().addAll(byCode.values());
    }
  }
}
