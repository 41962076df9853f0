package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The issues of one validation. */
final class Findings {
  static final int MAX_ERRORS = 100;

  /** An error in {@code at}, or in its child element of that name. */
  private record Fault(TypedValue at, @Nullable String child, Issue issue) {}

  private final List<Fault> faults = new ArrayList<>();
  private final Map<String, Issue> warnings = new LinkedHashMap<>();
  private @Nullable Issue stop;

  void error(IssueType type, TypedValue at, String text) {
    add(new Fault(at, null, issue(Severity.ERROR, type, Location.of(at), text)));
  }

  /** An error in a member of an object, which was or may have been meant as the given element. */
  void errorIn(IssueType type, TypedValue owner, String member, String element, String text) {
    add(
        new Fault(
            owner, element, issue(Severity.ERROR, type, Location.of(owner).member(member), text)));
  }

  /** Warns once for each rule, at the first place where it applies. */
  void notChecked(String rule, TypedValue at, String text) {
    warnings.computeIfAbsent(
        rule, key -> issue(Severity.WARNING, IssueType.NOT_SUPPORTED, Location.of(at), text));
  }

  private void add(Fault fault) {
    if (faults.size() >= MAX_ERRORS) {
      stop(
          fault.at(),
          "found more than " + MAX_ERRORS + " errors; the rest of the resource was not checked");
    } else if (stop == null) {
      faults.add(fault);
    }
  }

  void stop(TypedValue at, String text) {
    if (stop == null) {
      stop = issue(Severity.ERROR, IssueType.TOO_COSTLY, Location.of(at), text);
    }
  }

  boolean isStopped() {
    return stop != null;
  }

  int errorCount() {
    return faults.size();
  }

  /**
   * Whether a reported fault accounts for the breach of an invariant on {@code focus}: it lies in
   * an element that the invariant names, and is of a kind that changes what the invariant sees.
   */
  boolean explains(TypedValue focus, Set<String> names, boolean readsValues) {
    for (Fault fault : faults) {
      IssueType type = fault.issue().type();
      boolean matters =
          type == IssueType.STRUCTURE
              || type == IssueType.REQUIRED
              || (readsValues && type != IssueType.INVARIANT);
      if (matters
          && (fault.child() == null || names.contains(fault.child()))
          && leadsTo(focus, fault.at(), names)) {
        return true;
      }
    }
    return false;
  }

  @SuppressWarnings("ReferenceEquality") // The walk makes one object for each place.
  private static boolean leadsTo(TypedValue focus, TypedValue at, Set<String> names) {
    TypedValue parent = at.parent();
    Property property = at.property();
    return at == focus
        || (parent != null
            && property != null
            && names.contains(property.element().name())
            && leadsTo(focus, parent, names));
  }

  List<TypedValue> faulty() {
    return faults.stream().map(Fault::at).toList();
  }

  List<Issue> issues() {
    List<Issue> issues = new ArrayList<>();
    faults.forEach(fault -> issues.add(fault.issue()));
    if (stop != null) {
      issues.add(stop);
    }
    issues.addAll(warnings.values());
    return List.copyOf(issues);
  }

  private static Issue issue(Severity severity, IssueType type, Location location, String text) {
    return new Issue(severity, type, location.expression(), location.label() + ": " + text);
  }

  /** A JSON value in words, to follow "found". */
  static String describe(JsonNode json) {
    return switch (json.getNodeType()) {
      case STRING -> "the string " + Issue.quote(json.textValue());
      case NUMBER -> "the number " + json.asText();
      case BOOLEAN -> "the boolean " + json.asText();
      case ARRAY -> json.isEmpty() ? "an empty array" : "an array";
      case OBJECT -> json.isEmpty() ? "an empty object" : "an object";
      case MISSING -> "nothing";
      default -> "null";
    };
  }
}
