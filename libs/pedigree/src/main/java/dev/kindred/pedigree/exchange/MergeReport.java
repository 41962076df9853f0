package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.family.Finding;
import dev.kindred.pedigree.family.Person;
import dev.kindred.pedigree.record.RelativeRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Who is probably one person in a family that was two, and what contradicts itself there. */
public final class MergeReport {
  private final Titles titles;
  private final List<Issue> issues = new ArrayList<>();

  private MergeReport(Family family) {
    titles = new Titles(family, false);
  }

  /** {@code moved} are the keys of the records that came from the other family. */
  public static List<Issue> of(Family family, Set<String> moved) {
    MergeReport report = new MergeReport(family);
    for (Person person : family.people()) {
      if (!person.isProband() && keys(person).map(moved::contains).distinct().count() > 1) {
        report.add(
            IssueType.DUPLICATE,
            "Records of both patients are probably of one person, and count as one",
            List.of(person));
      }
    }
    for (Finding finding : family.findings()) {
      String text = finding.text(false).replaceFirst("\\.$", "");
      if (finding.kind() == Finding.Kind.PROBABLE_DUPLICATE) {
        report.add(IssueType.DUPLICATE, text, finding.people());
      } else if (finding.kind().isContradiction()) {
        report.add(IssueType.CONFLICT, "Contradiction: " + text, finding.people());
      }
    }
    if (family.findingsLeftOut() > 0) {
      report.issues.add(
          Issue.general(
              Severity.WARNING,
              IssueType.INCOMPLETE,
              family.findingsLeftOut() + " further contradictions or notes are not listed"));
    }
    return report.issues;
  }

  private void add(IssueType type, String text, List<Person> people) {
    String named = people.stream().map(this::named).collect(Collectors.joining(" and "));
    issues.add(Issue.general(Severity.WARNING, type, text + ": " + named));
  }

  private String named(Person person) {
    List<String> records = keys(person).toList();
    return titles.of(person) + (records.isEmpty() ? "" : " in " + Issue.firstOf(records, 10));
  }

  private static Stream<String> keys(Person person) {
    return person.relativeRecords().stream().map(RelativeRecord::key);
  }
}
