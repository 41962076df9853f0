package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A constraint that a profile adds. */
record ProfileInvariant(String key, Severity severity, String human, ProfileExpression expression)
    implements ValueRule {
  private static final int MAX_NAMES_SHOWN = 4;

  static ProfileInvariant read(JsonNode constraint, Profile profile, CompileProblems problems) {
    String key = constraint.path("key").asText();
    String text = constraint.path("expression").asText();
    return new ProfileInvariant(
        key,
        constraint.path("severity").asText().equals("warning") ? Severity.WARNING : Severity.ERROR,
        constraint.path("human").asText(text).strip(),
        new ProfileExpression(key, text, profile, problems));
  }

  @Override
  public void check(TypedValue value, ElementRule rule, ProfileCheck check) {
    ProfileIssues report = check.report();
    if (severity != Severity.ERROR && report.isTrial()) {
      return;
    }
    try {
      FhirPath path = expression.in(check.sentAs());
      // To a rule on the element that holds a resource, %resource is the outer one.
      TypedValue holder = rule.parent == null ? null : value.parent();
      TypedValue resource = (holder == null ? value : holder).enclosingResource();
      if (!path.holds(
              value, resource, check.budget(), new ProfileFhirPathHost(check, rule.profile, null))
          && !report.isExplained(value, path.names())
          && !lacksRequired(value, rule, path.names())) {
        report.add(
            severity,
            rule,
            IssueType.INVARIANT,
            value,
            null,
            () -> key + ": found " + found(value, path.names()) + "; rule: " + human);
      }
    } catch (TooCostly e) {
      // A record must not pass for want of a verdict, unless the worst verdict is a warning.
      if (severity == Severity.ERROR || check.budget().isSpent()) {
        throw new TooCostly("has the invariant " + Issue.quote(key) + ", which " + e.getMessage());
      }
      report.notChecked(rule, key, value, () -> key + " " + e.getMessage());
    } catch (FhirPathException e) {
      if (!report.isExplained(value, value.structure().propertyNames())) {
        report.notChecked(rule, key, value, () -> key + " cannot be decided: " + e.getMessage());
      }
    }
  }

  /** Whether the invariant looks at an element whose absence is an error of its own. */
  private boolean lacksRequired(TypedValue value, ElementRule rule, Set<String> names) {
    return severity == Severity.ERROR
        && rule.activeChildren.stream()
            .anyMatch(
                child ->
                    child.min > 0
                        && names.contains(child.name)
                        && !value.structure().properties(child.name).isEmpty()
                        && value.children(child.name).isEmpty());
  }

  /** The value or, of a complex one, the elements that the invariant looks at. */
  private static String found(TypedValue value, Set<String> names) {
    if (value.isPrimitive()) {
      return MessageValues.of(value.json());
    }
    List<String> parts = new ArrayList<>();
    for (Element element : value.structure().elements()) {
      if (names.contains(element.name()) && parts.size() < MAX_NAMES_SHOWN) {
        List<TypedValue> children = value.children(element.name());
        if (children.isEmpty()) {
          parts.add("no " + element.name());
        } else {
          TypedValue first = children.get(0);
          String name = requireNonNull(first.property()).name();
          parts.add(
              children.size() > 1
                  ? children.size() + " of " + name
                  : first.json().isValueNode()
                      ? name + " " + MessageValues.of(first.json())
                      : name);
        }
      }
    }
    return parts.isEmpty() ? "a " + value.type() + " that breaks it" : String.join(", ", parts);
  }
}
