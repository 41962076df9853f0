package dev.kindred.definitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A type without the elements that it inherits, so that a change to its parent reaches it.
 *
 * @param parent empty for Element and Resource
 * @param elements in order, with full paths and without the root
 */
record Outline(
    String kind, boolean isAbstract, String parent, ObjectNode root, List<ObjectNode> elements) {
  private static final Set<String> OF_EVERY_PART = Set.of("id", "extension", "modifierExtension");

  static Outline of(ObjectNode definition, Map<String, ObjectNode> definitions) {
    String parent = definition.path("baseDefinition").asText().replaceFirst(".*/", "");
    List<String> inherited =
        parent.isEmpty()
            ? List.of()
            : OldStructures.elements(requireNonNull(definitions.get(parent))).stream()
                .map(Outline::step)
                .toList();
    List<ObjectNode> all = OldStructures.elements(definition.deepCopy());
    List<ObjectNode> own = new ArrayList<>(all.subList(1, all.size()));
    own.removeIf(
        element ->
            path(element).indexOf('.') == path(element).lastIndexOf('.')
                ? inherited.contains(step(element))
                : OF_EVERY_PART.contains(step(element)));
    return new Outline(
        definition.path("kind").asText(),
        definition.path("abstract").asBoolean(),
        parent,
        all.get(0),
        own);
  }

  static String path(JsonNode element) {
    return element.path("path").asText();
  }

  private static String step(JsonNode element) {
    return path(element).substring(path(element).lastIndexOf('.') + 1);
  }

  /** The StructureDefinition, with all that the type and its parts inherit from these types. */
  ObjectNode definition(Map<String, Outline> types) {
    String name = path(root);
    ObjectNode definition =
        root.objectNode()
            .put("resourceType", "StructureDefinition")
            .put("id", name)
            .put("url", OldStructures.TYPE_URL + name)
            .put("kind", kind)
            .put("abstract", isAbstract)
            .put("type", name);
    if (!parent.isEmpty()) {
      definition.put("baseDefinition", OldStructures.TYPE_URL + parent);
    }
    addElements(name, definition.putObject("snapshot").putArray("element").add(root), types);
    return definition.deepCopy();
  }

  private void addElements(String owner, ArrayNode snapshot, Map<String, Outline> types) {
    if (!parent.isEmpty()) {
      requireNonNull(types.get(parent), parent).addElements(owner, snapshot, types);
    }
    for (ObjectNode element : elements) {
      String path = owner + path(element).substring(path(root).length());
      snapshot.add(element.deepCopy().put("path", path));
      String type = element.at("/type/0/code").asText();
      if (type.equals("BackboneElement") || type.equals("Element")) {
        requireNonNull(types.get(type)).addElements(path, snapshot, types);
      }
    }
  }
}
