package dev.kindred.fhir.validation;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Constraint;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * A constraint, ready to run.
 *
 * @param names the elements that it looks at
 * @param readsValues false when it only asks which of them are present
 */
record Invariant(
    Constraint constraint,
    Set<String> names,
    boolean readsValues,
    BiPredicate<TypedValue, Budget> holds) {
  private static final int MAX_NAMES_SHOWN = 6;

  void check(TypedValue value, Budget budget, Findings findings) {
    String key = constraint.key();
    try {
      if (!holds.test(value, budget) && !findings.explains(value, names, readsValues)) {
        findings.error(
            IssueType.INVARIANT, value, key + ": " + found(value) + constraint.human().strip());
      }
    } catch (TooCostly e) {
      findings.stop(
          value, key + ": takes too many steps on a resource of this size; allowed: fewer repeats");
    } catch (FhirPathException e) {
      if (!findings.explains(value, names, true)) {
        findings.notChecked(key, value, key + ": not checked, since " + e.getMessage());
      }
    }
  }

  /** Those of the value's own elements that the invariant looks at. */
  private String found(TypedValue value) {
    List<String> present = new ArrayList<>();
    for (Element element : value.structure().elements()) {
      if (names.contains(element.name()) && present.size() < MAX_NAMES_SHOWN) {
        value.children(element.name()).stream()
            .limit(1)
            .map(Invariant::describe)
            .forEach(present::add);
      }
    }
    return present.isEmpty() ? "" : "found " + String.join(", ", present) + "; rule: ";
  }

  private static String describe(TypedValue child) {
    JsonNode json = child.json().has("value") ? child.json().path("value") : child.json();
    String name = requireNonNull(child.property()).name();
    if (!json.isValueNode()) {
      return name;
    }
    return name + " " + (json.isTextual() ? Issue.quote(json.textValue()) : json.asText());
  }
}
