package dev.kindred.conformance;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.profile.ProfileValidator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A row of a table in {@code rules}: {@code edits | valid}, or {@code edits | severity | path |
 * words} for the issue that the edits of the valid record of the same name must cause.
 */
record Rule(Case edited, @Nullable Severity severity, String path, String words) {
  static List<Rule> all() {
    return Fixtures.names("rules").stream()
        .flatMap(
            sample ->
                Fixtures.text("rules", sample + ".txt")
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .map(line -> parse(sample, line)))
        .toList();
  }

  private static Rule parse(String sample, String line) {
    String[] cells = line.split(" \\| ", -1);
    Case edited = Case.valid(sample).edited(cells[0]);
    if (cells[1].equals("valid")) {
      return new Rule(edited, null, "", "");
    }
    String type = edited.json().path("resourceType").asText();
    return new Rule(
        edited,
        Severity.valueOf(cells[1].toUpperCase(Locale.ROOT)),
        cells[2].equals(".") ? type : type + "." + cells[2],
        cells[3]);
  }

  /** All but the notes that something is not checked, which valid records have too. */
  static List<Issue> faults(Case judged, ProfileValidator checker) {
    return judged.issues(checker).stream()
        .filter(
            issue ->
                issue.isError()
                    || (issue.severity() == Severity.WARNING
                        && !issue.text().contains("not checked")))
        .toList();
  }

  /** The issue must be the only one, but for a base invariant that the same edit breaks. */
  boolean holds(List<Issue> faults) {
    if (severity == null) {
      return faults.isEmpty();
    }
    List<Issue> own =
        faults.stream().filter(issue -> !issue.text().matches(".*: (ext-1|cpt-2): .*")).toList();
    return own.size() == 1
        && own.stream()
            .allMatch(
                issue ->
                    issue.severity() == severity
                        && path.equals(issue.expression())
                        && issue.text().contains(words));
  }

  @Override
  public String toString() {
    return edited
        + " -> "
        + (severity == null ? "valid" : severity + " at " + path + " with " + words);
  }
}
