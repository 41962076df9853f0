package dev.kindred.fhir.definitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Compiles the snapshot of a StructureDefinition into {@link Structure}s. */
final class Snapshot {
  private final Definitions definitions;
  private final Map<String, List<JsonNode>> children = new HashMap<>();
  private final Map<String, JsonNode> byPath = new HashMap<>();
  private final Map<String, Structure> structures = new HashMap<>();

  private Snapshot(Definitions definitions) {
    this.definitions = definitions;
  }

  static Structure compile(JsonNode definition, Definitions definitions) {
    Snapshot snapshot = new Snapshot(definitions);
    String type = definition.path("type").asText();
    boolean primitive = definition.path("kind").asText().equals("primitive-type");
    for (JsonNode element : definition.path("snapshot").path("element")) {
      String path = element.path("path").asText();
      snapshot.byPath.put(path, element);
      // A primitive's value is the JSON value itself, not a child.
      if (!path.equals(type) && !(primitive && path.endsWith(".value"))) {
        String parent = path.substring(0, path.lastIndexOf('.'));
        snapshot.children.computeIfAbsent(parent, key -> new ArrayList<>()).add(element);
      }
    }
    snapshot.children.putIfAbsent(type, List.of());
    snapshot.children.forEach(snapshot::addStructure);
    return requireNonNull(snapshot.structures.get(type));
  }

  private void addStructure(String path, List<JsonNode> elements) {
    List<Property> properties = new ArrayList<>();
    for (JsonNode json : elements) {
      Element element = element(json);
      String contentPath = content(json).path("path").asText();
      for (int i = 0; i < element.types().size(); i++) {
        ElementType type = element.types().get(i);
        // DSTU1 has its own names for some types, as in valueResource.
        String spelling = json.path("type").path(i).path("spelling").asText(type.code());
        properties.add(new Property(element, type, spelling, source(contentPath, type)));
      }
    }
    structures.put(path, new Structure(element(requireNonNull(byPath.get(path))), properties));
  }

  // The suppliers must not hold this object, or the JSON would stay in memory.
  private Supplier<Structure> source(String path, ElementType type) {
    Map<String, Structure> inline = structures;
    Definitions release = definitions;
    return children.containsKey(path)
        ? () -> requireNonNull(inline.get(path))
        : () -> release.structure(type);
  }

  private JsonNode content(JsonNode element) {
    String reference = element.path("contentReference").asText();
    return reference.isEmpty()
        ? element
        : requireNonNull(byPath.get(reference.substring(reference.indexOf('#') + 1)), reference);
  }

  private Element element(JsonNode json) {
    String path = json.path("path").asText();
    String max = json.path("max").asText();
    JsonNode binding = json.path("binding");
    return new Element(
        path,
        path.substring(path.lastIndexOf('.') + 1).replace("[x]", ""),
        json.path("min").asInt(),
        max.equals("*") ? Integer.MAX_VALUE : Integer.parseInt(max),
        content(json).path("type").valueStream().map(type -> type(json, type)).toList(),
        binding.path("strength").asText().equals("required")
            ? binding.path("valueSet").asText().replaceFirst("\\|.*", "")
            : null,
        json.path("constraint")
            .valueStream()
            .filter(constraint -> constraint.path("severity").asText().equals("error"))
            .map(Snapshot::constraint)
            .toList(),
        json.path("isSummary").asBoolean(),
        json.path("isModifier").asBoolean(),
        representation(json),
        json.path("short").asText());
  }

  private static Element.Representation representation(JsonNode element) {
    if (element.path("type").path(0).path("code").asText().equals("xhtml")) {
      return Element.Representation.XHTML;
    }
    return switch (element.path("representation").path(0).asText()) {
      case "xmlAttr" -> Element.Representation.ATTRIBUTE;
      case "xmlText" -> Element.Representation.TEXT;
      default -> Element.Representation.ELEMENT;
    };
  }

  private static Constraint constraint(JsonNode json) {
    return new Constraint(
        json.path("key").asText(), json.path("human").asText(), json.path("expression").asText());
  }

  private static ElementType type(JsonNode element, JsonNode type) {
    List<String> targets =
        type.path("targetProfile")
            .valueStream()
            .map(url -> url.asText().substring(url.asText().lastIndexOf('/') + 1))
            .toList();
    return new ElementType(
        code(element, type),
        type.path("profile").path(0).textValue(),
        targets.contains("Resource") ? List.of() : targets);
  }

  private static String code(JsonNode element, JsonNode type) {
    // R5's snapshots of data types call it an id, but Element itself allows any string.
    if (element.path("base").path("path").asText().equals("Element.id")) {
      return "string";
    }
    // R4's call it a string, but its text and its schema demand an id.
    if (element.path("base").path("path").asText().equals("Resource.id")) {
      return "id";
    }
    for (JsonNode extension : type.path("extension")) {
      if (extension.path("url").asText().endsWith("/structuredefinition-fhir-type")) {
        return extension.path("valueUrl").asText();
      }
    }
    return type.path("code").asText();
  }
}
