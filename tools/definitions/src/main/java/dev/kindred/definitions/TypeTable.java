package dev.kindred.definitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The types of a release that has no StructureDefinitions, from its differences to the next one.
 *
 * <pre>
 * drop Signature obs-7      types and invariants that it lacks
 * replace markdown string   a type that it lacks, and the one that stands in its place
 * named Alert Other         resources that can be referred to, but whose elements are not known
 * spell Reference Resource  how a type ends the name of a choice
 * rule List.entry lst-1     a known invariant, on another element
 * Age &lt; Quantity            a new type; with no parent named, a type that is defined anew
 * </pre>
 *
 * The indented lines below a type are its elements: see {@link ElementRows}.
 */
final class TypeTable {
  private final Map<String, Outline> types = new TreeMap<>();
  private final Map<String, String> spellings = new HashMap<>();
  private final Map<String, ObjectNode> valueSets = new HashMap<>();

  /** Starts without profiles and without bindings of concepts, which the drafts did not keep. */
  TypeTable(List<ObjectNode> dstu2) {
    Map<String, ObjectNode> byName = new HashMap<>();
    dstu2.forEach(definition -> byName.put(definition.path("id").asText(), definition));
    byName.values().removeIf(type -> type.path("derivation").asText().equals("constraint"));
    byName.forEach((name, definition) -> types.put(name, Outline.of(definition, byName)));
    for (ObjectNode element : elements()) {
      element.path("type").forEach(type -> ((ObjectNode) type).remove("profile"));
      if (!element.at("/type/0/code").asText().equals("code")) {
        element.remove("binding");
      }
    }
  }

  /** Steps back one release, and returns its StructureDefinitions and its own value sets. */
  List<ObjectNode> stepBack(List<String> table) {
    for (int i = 0; i < table.size(); ) {
      List<String> words = List.of(table.get(i++).split(" +"));
      List<String> rest = words.subList(1, words.size());
      int firstRow = i;
      while (i < table.size() && table.get(i).startsWith(" ")) {
        i++;
      }
      switch (words.get(0)) {
        case "drop" -> rest.forEach(this::drop);
        case "replace" -> replace(rest.get(0), rest.get(1));
        case "named" -> rest.forEach(name -> types.put(name, subtype(name, "DomainResource")));
        case "spell" -> spellings.put(rest.get(0), rest.get(1));
        case "rule" -> addRule(rest.get(0), rest.get(1));
        default -> define(words, table.subList(firstRow, i));
      }
    }
    List<ObjectNode> resources = new ArrayList<>(valueSets.values());
    types.values().forEach(type -> resources.add(spelt(type.definition(types))));
    return resources;
  }

  private void define(List<String> heading, List<String> rows) {
    String name = heading.get(0);
    Outline type = heading.size() > 1 ? subtype(name, heading.get(2)) : type(name);
    List<ObjectNode> elements = new ElementRows(name, type.elements(), valueSets).read(rows);
    types.put(
        name, new Outline(type.kind(), type.isAbstract(), type.parent(), type.root(), elements));
  }

  private Outline subtype(String name, String parent) {
    ObjectNode root = type(parent).root().deepCopy().put("path", name).put("short", name);
    return new Outline(type(parent).kind(), false, parent, root, new ArrayList<>());
  }

  private void drop(String name) {
    types.remove(name);
    for (ObjectNode element : elements()) {
      if (element.get("constraint") instanceof ArrayNode constraints) {
        constraints.removeIf(constraint -> constraint.path("key").asText().equals(name));
      }
      if (element.get("type") instanceof ArrayNode choices) {
        choices.removeIf(type -> isOf(type, name));
      }
    }
    types.values().forEach(type -> type.elements().removeIf(TypeTable::hasLostItsTypes));
  }

  private static boolean hasLostItsTypes(ObjectNode element) {
    return element.has("type") && element.path("type").isEmpty();
  }

  private void replace(String name, String substitute) {
    for (ObjectNode element : elements()) {
      if (element.path("type").size() == 1 && isOf(element.at("/type/0"), name)) {
        ((ObjectNode) element.at("/type/0")).put("code", substitute);
      }
    }
    drop(name);
  }

  private void addRule(String path, String key) {
    JsonNode rule =
        elements().stream()
            .flatMap(element -> element.path("constraint").valueStream())
            .filter(constraint -> constraint.path("key").asText().equals(key))
            .findFirst()
            .orElseThrow();
    elements().stream()
        .filter(element -> Outline.path(element).equals(path))
        .forEach(element -> element.withArrayProperty("constraint").add(rule));
  }

  private ObjectNode spelt(ObjectNode definition) {
    for (ObjectNode element : OldStructures.elements(definition)) {
      for (JsonNode type : element.path("type")) {
        String spelling = spellings.get(type.path("code").asText());
        if (spelling != null) {
          ((ObjectNode) type).put("spelling", spelling);
        }
      }
    }
    return definition;
  }

  private static boolean isOf(JsonNode type, String name) {
    return type.path("code").asText().equals(name);
  }

  private Outline type(String name) {
    return requireNonNull(types.get(name), name);
  }

  private List<ObjectNode> elements() {
    return types.values().stream()
        .flatMap(type -> Stream.concat(Stream.of(type.root()), type.elements().stream()))
        .toList();
  }
}
