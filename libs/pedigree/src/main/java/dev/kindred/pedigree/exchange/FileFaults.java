package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.List;

/** The faults of one file, collected so that one answer names them all. */
final class FileFaults {
  private static final int MAX_COUNT = 100;

  private final List<Issue> issues = new ArrayList<>();

  void add(int line, String column, String found, String allowed) {
    add(line, column + ": found " + Issue.quote(found) + "; allowed: " + allowed);
  }

  void add(int line, String text) {
    issues.add(Issue.general(Severity.ERROR, IssueType.INVALID, "Line " + line + ", " + text));
    if (issues.size() == MAX_COUNT) {
      refuseIfAny();
    }
  }

  void refuseIfAny() {
    if (!issues.isEmpty()) {
      throw new Refusal(400, issues);
    }
  }
}
