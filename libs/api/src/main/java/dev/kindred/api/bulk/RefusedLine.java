package dev.kindred.api.bulk;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.List;

/** A line that an import did not take, and why. */
public record RefusedLine(long number, List<Issue> issues) {
  private static final int MAX_ISSUES = 5;

  public static RefusedLine of(long number, Refusal refusal) {
    List<Issue> errors = refusal.issues().stream().filter(Issue::isError).toList();
    List<Issue> issues = new ArrayList<>();
    for (Issue error : errors.subList(0, Math.min(errors.size(), MAX_ISSUES))) {
      // The JSON reader saw this line alone.
      String text = error.text().replaceFirst("^([\\w ]+ at )line 1, column", "$1column");
      if (issues.size() == MAX_ISSUES - 1 && errors.size() > MAX_ISSUES) {
        text += " (and " + (errors.size() - MAX_ISSUES) + " more on this line)";
      }
      issues.add(
          new Issue(
              Severity.ERROR, error.type(), error.expression(), "Line " + number + ": " + text));
    }
    return new RefusedLine(number, issues);
  }
}
