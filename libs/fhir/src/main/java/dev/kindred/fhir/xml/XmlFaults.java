package dev.kindred.fhir.xml;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.List;

/** What breaks the rules of FHIR's XML in one document. */
final class XmlFaults {
  private static final int MAX_COUNT = 100;

  private final List<Issue> issues = new ArrayList<>();

  void add(XmlLocation place, String found, String allowed) {
    add(IssueType.STRUCTURE, place, "found " + found + "; allowed: " + allowed);
  }

  void add(IssueType type, XmlLocation place, String text) {
    if (issues.size() == MAX_COUNT) {
      issues.add(
          issue(
              IssueType.TOO_COSTLY,
              place,
              "found more than " + MAX_COUNT + " errors; the rest was not read"));
      throw new Refusal(400, issues);
    }
    issues.add(issue(type, place, text));
  }

  private static Issue issue(IssueType type, XmlLocation place, String text) {
    return new Issue(
        Severity.ERROR,
        type,
        place.expression(),
        place.label() + " (" + place.position() + "): " + text);
  }

  int count() {
    return issues.size();
  }

  List<Issue> issues() {
    return List.copyOf(issues);
  }
}
