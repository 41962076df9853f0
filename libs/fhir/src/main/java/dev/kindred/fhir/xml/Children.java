package dev.kindred.fhir.xml;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lays out the children of one XML element as the members of a JSON object. */
final class Children {
  static final String IN_ORDER = "FHIR's order of elements";

  private final ObjectNode object;
  private final XmlInput input;
  private final List<Element> order;
  private final XmlFaults faults;
  private int reached;
  private @Nullable Property last;

  Children(ObjectNode object, Structure structure, XmlInput input, XmlFaults faults) {
    this.object = object;
    this.input = input;
    this.faults = faults;
    order = structure.elements();
  }

  /** The index that the property's next value gets; -1 if it does not repeat. */
  int nextIndex(Property property) {
    return property.element().repeats() ? object.path(property.name()).size() : -1;
  }

  boolean has(Property property) {
    return object.has(property.name()) || object.has(property.siblingName());
  }

  void checkOrder(Property property, XmlLocation place) {
    String name = property.element().name();
    int position = reached;
    while (position < order.size() && !order.get(position).name().equals(name)) {
      position++;
    }
    if (position == order.size()) {
      String before = requireNonNull(last).name();
      faults.add(
          place,
          property.name() + " after " + before,
          IN_ORDER + ", with " + property.name() + " before " + before);
      // Judging what follows from here makes one misplaced element one fault.
      reached = order.indexOf(property.element());
    } else {
      reached = position;
    }
    last = property;
  }

  /** Adds a value, and a primitive's id and extensions. */
  void add(Property property, @Nullable JsonNode value, @Nullable ObjectNode sibling) {
    if (!property.element().repeats()) {
      if (value != null) {
        object.set(property.name(), value);
      }
      if (sibling != null) {
        object.set(property.siblingName(), sibling);
      }
      input.count((value == null ? 0 : 1) + (sibling == null ? 0 : 1));
      return;
    }
    ArrayNode values = array(property.name());
    append(values, value);
    if (sibling != null || object.has(property.siblingName())) {
      ArrayNode siblings = array(property.siblingName());
      while (siblings.size() < values.size() - 1) {
        append(siblings, null);
      }
      append(siblings, sibling);
    }
  }

  private void append(ArrayNode array, @Nullable JsonNode item) {
    input.count(1);
    array.add(item == null ? NullNode.instance : item);
  }

  private ArrayNode array(String name) {
    if (object.get(name) instanceof ArrayNode known) {
      return known;
    }
    input.count(1);
    ArrayNode array = new ArrayNode(JsonNodeFactory.instance, 1);
    object.set(name, array);
    return array;
  }
}
