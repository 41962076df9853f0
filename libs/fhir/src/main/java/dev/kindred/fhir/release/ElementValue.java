package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One value of an element, with a primitive's {@code _sibling}. Either may be missing. */
record ElementValue(JsonNode value, JsonNode sibling) {
  static final JsonNode MISSING = MissingNode.getInstance();

  static ElementValue of(JsonNode value) {
    return new ElementValue(value, MISSING);
  }

  static List<ElementValue> all(JsonNode owner, Property property) {
    JsonNode value = owner.path(property.name());
    JsonNode sibling = property.type().isPrimitive() ? owner.path(property.siblingName()) : MISSING;
    if (!value.isArray() && !sibling.isArray()) {
      return value.isMissingNode() && sibling.isMissingNode()
          ? List.of()
          : List.of(new ElementValue(value, sibling));
    }
    int count = Math.max(value.size(), sibling.size());
    List<ElementValue> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(new ElementValue(value.path(i), sibling.path(i)));
    }
    return items;
  }

  /** Sets an element's values; one that does not repeat takes the first. */
  static void put(ObjectNode owner, Property property, List<ElementValue> items) {
    if (items.isEmpty()) {
      return;
    }
    if (!property.element().repeats()) {
      ElementValue item = items.get(0);
      if (item.hasValue()) {
        owner.set(property.name(), item.value);
      }
      if (item.sibling.isObject()) {
        owner.set(property.siblingName(), item.sibling);
      }
      return;
    }
    putColumn(owner, property.name(), items, ElementValue::value);
    if (property.type().isPrimitive()) {
      putColumn(owner, property.siblingName(), items, ElementValue::sibling);
    }
  }

  private static void putColumn(
      ObjectNode owner,
      String name,
      List<ElementValue> items,
      Function<ElementValue, JsonNode> part) {
    ArrayNode column = Json.array();
    boolean given = false;
    for (ElementValue item : items) {
      JsonNode node = part.apply(item);
      given |= !node.isMissingNode();
      column.add(node.isMissingNode() ? NullNode.getInstance() : node);
    }
    if (given) {
      owner.set(name, column);
    }
  }

  static void append(ObjectNode owner, Property property, List<ElementValue> more) {
    List<ElementValue> items = new ArrayList<>(all(owner, property));
    items.addAll(more);
    put(owner, property, items);
  }

  static void remove(ObjectNode owner, Property property) {
    owner.remove(property.name());
    owner.remove(property.siblingName());
  }

  /** The form in which an object has an element, if it has it. */
  static @Nullable Property given(JsonNode owner, Structure structure, String element) {
    for (Property property : structure.properties(element)) {
      if (owner.has(property.name()) || owner.has(property.siblingName())) {
        return property;
      }
    }
    return null;
  }

  boolean hasValue() {
    return !value.isMissingNode() && !value.isNull();
  }
}
