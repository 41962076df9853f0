package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.release.CarriedCopies;
import dev.kindred.fhir.validation.Location;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Takes values out of the JSON that they are in, with the narratives and copies around them. */
final class ElementRemoval {
  private ElementRemoval() {}

  static void of(List<TypedValue> values) {
    Set<String> seen = new HashSet<>();
    // The deepest first, and each array from its end, so that the other places stay right.
    List<TypedValue> ordered =
        values.stream()
            .filter(value -> value.parent() != null && seen.add(Location.of(value).label()))
            .sorted(
                Comparator.comparing(ElementRemoval::depth)
                    .thenComparing(TypedValue::index)
                    .reversed())
            .toList();
    ordered.forEach(ElementRemoval::remove);
    for (TypedValue value : ordered) {
      removeMirrors(value);
      for (TypedValue outer = value.parent(); outer != null; outer = outer.parent()) {
        if (outer.isResource()) {
          ((ObjectNode) outer.json()).remove("text");
        }
      }
    }
  }

  /** Conversion may have left a copy of the value, or of an element around it, in an extension. */
  private static void removeMirrors(TypedValue value) {
    TypedValue owner = value.parent();
    if (owner != null) {
      if (owner.members() instanceof ObjectNode members) {
        CarriedCopies.removeMirrors(members, requireNonNull(value.property()).element().name());
      }
      removeMirrors(owner);
    }
  }

  private static int depth(TypedValue value) {
    TypedValue parent = value.parent();
    return parent == null ? 0 : 1 + depth(parent);
  }

  private static void remove(TypedValue value) {
    TypedValue owner = requireNonNull(value.parent());
    Property property = requireNonNull(value.property());
    ObjectNode members = (ObjectNode) owner.members();
    for (String name : List.of(property.name(), property.siblingName())) {
      if (value.index() >= 0 && members.get(name) instanceof ArrayNode items) {
        items.remove(value.index());
        removeIfBlank(members, name);
      } else {
        members.remove(name);
      }
    }
    if (owner.isPrimitive() && members.isEmpty() && !owner.json().isMissingNode()) {
      removeSibling(owner);
    }
  }

  /** A primitive keeps its value when its last extension goes. */
  private static void removeSibling(TypedValue primitive) {
    ObjectNode members = (ObjectNode) requireNonNull(primitive.parent()).members();
    String name = requireNonNull(primitive.property()).siblingName();
    if (members.get(name) instanceof ArrayNode items) {
      items.setNull(primitive.index());
      removeIfBlank(members, name);
    } else {
      members.remove(name);
    }
  }

  private static void removeIfBlank(ObjectNode members, String name) {
    if (members.path(name).valueStream().allMatch(JsonNode::isNull)) {
      members.remove(name);
    }
  }
}
