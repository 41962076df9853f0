package dev.kindred.fhir.profile;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link ProfileValidator} found.
 *
 * @param base against the release's own rules
 * @param profile against profiles and the definitions of extensions
 * @param unknown the profiles that were named but are not loaded
 */
public record ValidationResult(
    List<Issue> base, List<Issue> profile, List<UnknownProfile> unknown) {
  /** The expression is its place in {@code meta.profile}; null for one that the caller named. */
  public record UnknownProfile(String canonical, @Nullable String expression) {
    public Issue issue(Severity severity) {
      String text =
          "not checked against the profile " + Canonicals.show(canonical) + ", which is not loaded";
      return new Issue(
          severity,
          IssueType.NOT_FOUND,
          expression,
          expression == null ? text : expression + ": " + text);
    }
  }

  public boolean breaksBase() {
    return base.stream().anyMatch(Issue::isError);
  }

  /** All issues, gravest first. An unknown profile that the caller named is always an error. */
  public List<Issue> issues(Severity ofUnknownProfile) {
    List<Issue> all = new ArrayList<>(base);
    all.addAll(profile);
    for (UnknownProfile one : unknown) {
      all.add(one.issue(one.expression() == null ? Severity.ERROR : ofUnknownProfile));
    }
    all.sort(Comparator.comparing(Issue::severity));
    return all;
  }
}
