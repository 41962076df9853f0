package dev.kindred.fhir.profile;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import org.jspecify.annotations.Nullable;

/** Notes what is wrong with the definition that is being compiled, or with one below it. */
final class CompileProblems {
  private static final int MAX_COUNT = 100;

  private final Profile profile;
  private final @Nullable String base;
  private String path = "StructureDefinition";
  private String subject = "";

  /** The base is the URL of the definition, unless that is the profile's own. */
  CompileProblems(Profile profile, @Nullable String base) {
    this.profile = profile;
    this.base = base;
  }

  /** Says where the next problems are: in the definition, and in the resource that it describes. */
  void at(String path, String subject) {
    this.path = path;
    this.subject = subject.isEmpty() ? "" : Canonicals.show(subject) + ": ";
  }

  void error(IssueType type, String text) {
    add(Severity.ERROR, type, text);
  }

  void cannotRun(String text) {
    add(Severity.WARNING, IssueType.NOT_SUPPORTED, text);
  }

  private void add(Severity severity, IssueType type, String text) {
    boolean isFirstError =
        severity == Severity.ERROR && profile.problems.stream().noneMatch(Issue::isError);
    if (profile.problems.size() >= MAX_COUNT && !isFirstError) {
      return;
    }
    profile.problems.add(
        base == null
            ? new Issue(severity, type, path, path + ": " + subject + text)
            : Issue.warning(
                type,
                "StructureDefinition.baseDefinition",
                "in " + Canonicals.show(base) + ", " + subject + text));
  }
}
