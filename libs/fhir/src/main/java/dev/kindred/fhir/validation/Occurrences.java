package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks how JSON lays out the values of one element: arrays, nulls and {@code _name} siblings. */
record Occurrences(Findings findings, Consumer<TypedValue> visitor) {
  private static final JsonNode MISSING = MissingNode.getInstance();

  void check(TypedValue owner, Property property) {
    JsonNode value = owner.members().path(property.name());
    JsonNode sibling =
        property.allowsSibling() ? owner.members().path(property.siblingName()) : MISSING;
    String fault = layoutFault(property, value, sibling);
    if (fault != null) {
      findings.error(IssueType.STRUCTURE, owner.child(property, -1, MISSING, MISSING), fault);
    } else if (!property.element().repeats()) {
      visit(owner.child(property, -1, value, sibling), property);
    } else {
      int count = Math.max(value.size(), sibling.size());
      for (int i = 0; i < count && !findings.isStopped(); i++) {
        visit(owner.child(property, i, value.path(i), sibling.path(i)), property);
      }
    }
  }

  private static @Nullable String layoutFault(Property property, JsonNode value, JsonNode sibling) {
    Element element = property.element();
    if (element.max() == 0) {
      return "found a value; allowed: none in "
          + element.path().substring(0, element.path().lastIndexOf('.'))
          + " here";
    }
    String fault = shapeFault(element, value, null);
    if (fault == null) {
      fault = shapeFault(element, sibling, property.siblingName());
    }
    if (fault != null || !element.repeats()) {
      return fault;
    }
    if (value.isArray() && sibling.isArray() && value.size() != sibling.size()) {
      return "found arrays of length %s in %s and %s in %s; allowed: equal lengths, with null in the gaps"
          .formatted(value.size(), property.name(), sibling.size(), property.siblingName());
    }
    int count = Math.max(value.size(), sibling.size());
    if (count < element.min() || count > element.max()) {
      return "found %s values; allowed: %s..%s"
          .formatted(
              count, element.min(), element.max() == Integer.MAX_VALUE ? "*" : element.max());
    }
    return null;
  }

  private static @Nullable String shapeFault(
      Element element, JsonNode json, @Nullable String siblingName) {
    String allowed;
    if (json.isMissingNode()) {
      return null;
    } else if (json.isNull() || (json.isArray() && json.isEmpty() && element.repeats())) {
      allowed = element.min() > 0 ? "a value" : "a value, or leave the element out";
    } else if (json.isArray() != element.repeats()) {
      allowed = element.repeats() ? "an array, even for one value" : "a single value";
    } else {
      return null;
    }
    return "found "
        + Findings.describe(json)
        + (siblingName == null ? "" : " in " + siblingName)
        + "; allowed: "
        + allowed;
  }

  private void visit(TypedValue value, Property property) {
    JsonNode sibling = value.isPrimitive() ? value.members() : MISSING;
    if (!sibling.isObject() && !sibling.isNull() && !sibling.isMissingNode()) {
      findings.error(
          IssueType.STRUCTURE,
          value,
          "found %s in %s; allowed: an object with id or extension"
              .formatted(Findings.describe(sibling), property.siblingName()));
    } else if (value.json().isMissingNode() && !sibling.isObject()) {
      String unless =
          property.allowsSibling()
              ? ", or null where " + property.siblingName() + " has an extension"
              : "";
      findings.error(IssueType.STRUCTURE, value, "found null; allowed: a value" + unless);
    } else {
      visitor.accept(value);
    }
  }
}
