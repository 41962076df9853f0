package dev.kindred.api.patch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Nearest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The values of one element in a JSON object. It keeps a primitive and its sibling aligned. */
final class ElementValues {
  private final ObjectNode owner;
  private final Property property;
  private final List<PatchValue> values = new ArrayList<>();

  ElementValues(ObjectNode owner, Property property, Budget budget) {
    this.owner = owner;
    this.property = property;
    JsonNode json = owner.path(property.name());
    JsonNode sibling = owner.path(property.siblingName());
    // Each change writes the whole list anew.
    budget.spend(1 + Math.max(json.size(), sibling.size()) / 4);
    if (property.element().repeats()) {
      for (int i = 0; i < Math.max(json.size(), sibling.size()); i++) {
        values.add(new PatchValue(property, present(json.path(i)), present(sibling.path(i))));
      }
    } else if (!json.isMissingNode() || !sibling.isMissingNode()) {
      values.add(new PatchValue(property, present(json), present(sibling)));
    }
  }

  /** The properties of an element, named as FHIRPath does ({@code born}) or as JSON does. */
  static List<Property> properties(Structure structure, String name) {
    List<Property> properties = structure.properties(name);
    Property exact = structure.property(name);
    if (properties.isEmpty() && exact == null) {
      throw new PatchFault(
          "%s has no element %s; %s"
              .formatted(
                  structure.root().path(),
                  Issue.quote(name),
                  Nearest.advice(name, structure.elements().stream().map(Element::name).toList())));
    }
    return properties.isEmpty() ? List.of(requireNonNull(exact)) : properties;
  }

  private static @Nullable JsonNode present(JsonNode node) {
    return node.isMissingNode() || node.isNull() ? null : node;
  }

  int size() {
    return values.size();
  }

  void add(PatchValue value) {
    insert(values.size(), value);
  }

  void insert(int index, PatchValue value) {
    if (!property.element().repeats() && !values.isEmpty()) {
      throw new PatchFault(
          property.element().path() + " has a value already and does not repeat; use replace");
    }
    values.add(checked(index, values.size()), value);
    store();
  }

  PatchValue remove(int index) {
    PatchValue removed = values.remove(checked(index, values.size() - 1));
    store();
    return removed;
  }

  private static int checked(int index, int last) {
    if (index < 0 || index > last) {
      throw new PatchFault("found the index " + index + "; allowed: 0 to " + last);
    }
    return index;
  }

  private void store() {
    store(property.name(), PatchValue::json);
    store(property.siblingName(), PatchValue::sibling);
  }

  private void store(String name, Function<PatchValue, @Nullable JsonNode> half) {
    if (values.stream().allMatch(value -> half.apply(value) == null)) {
      owner.remove(name);
    } else if (property.element().repeats()) {
      ArrayNode items = owner.putArray(name);
      values.forEach(value -> items.add(half.apply(value)));
    } else {
      owner.set(name, half.apply(values.get(0)));
    }
  }
}
