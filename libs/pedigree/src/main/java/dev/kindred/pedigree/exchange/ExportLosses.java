package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Collects what a format cannot carry: one warning for each kind, naming the people by id. */
public final class ExportLosses {
  private static final int MAX_NAMED = 30;

  private final Map<String, Set<String>> peopleByText = new LinkedHashMap<>();

  void add(String text) {
    peopleByText.computeIfAbsent(text, key -> new LinkedHashSet<>());
  }

  void add(String text, String id) {
    peopleByText.computeIfAbsent(text, key -> new LinkedHashSet<>()).add(id);
  }

  void addIf(boolean applies, String text, String id) {
    if (applies) {
      add(text, id);
    }
  }

  public List<Issue> issues() {
    List<Issue> issues = new ArrayList<>();
    peopleByText.forEach(
        (text, ids) -> {
          String named = ids.isEmpty() ? "" : ": " + Issue.firstOf(ids, MAX_NAMED);
          issues.add(Issue.general(Severity.WARNING, IssueType.INCOMPLETE, text + named));
        });
    return issues;
  }
}
