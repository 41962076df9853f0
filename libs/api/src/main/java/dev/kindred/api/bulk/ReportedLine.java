package dev.kindred.api.bulk;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.List;

/** What the report of an import or an ingest says of one line: why it was refused, or a note. */
public record ReportedLine(long number, List<Issue> issues) {
  private static final int MAX_ISSUES = 5;

  public static ReportedLine refused(long number, Refusal refusal) {
    return refused(number, "Line " + number, refusal);
  }

  /** {@code place} starts with "Line" or "Entry" and the number, where an erasure cuts it off. */
  public static ReportedLine refused(long number, String place, Refusal refusal) {
    List<Issue> errors = refusal.issues().stream().filter(Issue::isError).toList();
    List<Issue> issues = new ArrayList<>();
    for (Issue error : errors.subList(0, Math.min(errors.size(), MAX_ISSUES))) {
      // The JSON reader saw this line alone.
      String text = error.text().replaceFirst("^([\\w ]+ at )line 1, column", "$1column");
      if (issues.size() == MAX_ISSUES - 1 && errors.size() > MAX_ISSUES) {
        text += " (and " + (errors.size() - MAX_ISSUES) + " more on this line)";
      }
      issues.add(new Issue(Severity.ERROR, error.type(), error.expression(), place + ": " + text));
    }
    return new ReportedLine(number, issues);
  }

  public static ReportedLine noted(
      long number, String place, Severity severity, IssueType type, String text) {
    return new ReportedLine(number, List.of(Issue.general(severity, type, place + ": " + text)));
  }
}
