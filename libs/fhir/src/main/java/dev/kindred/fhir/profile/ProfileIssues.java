package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.validation.Location;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The issues of one pass, each fault once. */
final class ProfileIssues {
  private static final int MAX_ISSUES = 100;

  /** They say that a value is wrong, and one of them is enough for each value. */
  private static final Set<IssueType> OF_VALUE = Set.of(IssueType.VALUE, IssueType.CODE_INVALID);

  /** What a pass is for. */
  enum Purpose {
    VERDICT,
    /** It ends at the first error. */
    TRIAL,
    /** It only gathers the values that are prohibited. */
    REDACTION
  }

  private final CheckScope scope;
  private final List<Issue> base;
  private final Purpose purpose;
  private final boolean trial;
  private final List<Issue> issues = new ArrayList<>();
  private final Set<String> said = new HashSet<>();
  private final List<TypedValue> prohibited = new ArrayList<>();
  private int errors;
  private boolean undecided;
  private @Nullable String doubt;
  private @Nullable Supplier<String> firstError;

  /** The base issues are those against the release's own rules, which are not said again. */
  ProfileIssues(CheckScope scope, List<Issue> base, Purpose purpose) {
    this.scope = scope;
    this.base = base;
    this.purpose = purpose;
    trial = purpose == Purpose.TRIAL;
  }

  ProfileIssues newTrial() {
    return new ProfileIssues(scope, List.of(), Purpose.TRIAL);
  }

  boolean isTrial() {
    return trial;
  }

  boolean isRedaction() {
    return purpose == Purpose.REDACTION;
  }

  /** Notes that something may be prohibited, but that it cannot be told. */
  void doubt(Supplier<String> reason) {
    if (doubt == null && isRedaction()) {
      doubt = reason.get();
    }
  }

  @Nullable String doubt() {
    return doubt;
  }

  boolean isFinished() {
    return trial ? errors > 0 : errors > MAX_ISSUES;
  }

  MatchResult fit() {
    return errors > 0 ? MatchResult.NO : undecided ? MatchResult.UNKNOWN : MatchResult.YES;
  }

  /** Of a trial that failed. */
  String firstError() {
    return requireNonNull(firstError).get();
  }

  void error(ElementRule rule, IssueType type, TypedValue at, Supplier<String> text) {
    add(Severity.ERROR, rule, type, at, null, text);
  }

  /** An error in the rule's element as a whole, rather than in one of its values. */
  void errorIn(ElementRule rule, IssueType type, TypedValue owner, Supplier<String> text) {
    add(Severity.ERROR, rule, type, owner, rule.name, text);
  }

  /** An error that leaving the value out would mend. */
  void prohibited(ElementRule rule, TypedValue value, Supplier<String> text) {
    prohibited.add(value);
    error(rule, IssueType.STRUCTURE, value, text);
  }

  List<TypedValue> prohibited() {
    return prohibited;
  }

  /** Warns once for each cause, at the first place where it applies. */
  void notChecked(ElementRule rule, String cause, TypedValue at, Supplier<String> reason) {
    undecided = true;
    if (!trial
        && said.add("cause " + cause)
        && base.stream().noneMatch(issue -> issue.text().contains(" " + cause + " "))) {
      add(
          Severity.WARNING,
          rule,
          IssueType.NOT_SUPPORTED,
          at,
          null,
          () -> "not checked, since " + reason.get());
    }
  }

  /** An issue at a value or, if a member is named, at that element of it. */
  void add(
      Severity severity,
      @Nullable ElementRule rule,
      IssueType type,
      TypedValue at,
      @Nullable String member,
      Supplier<String> text) {
    boolean isError = severity == Severity.ERROR;
    if (trial) {
      if (isError && errors++ == 0) {
        firstError = () -> scope.locate(at, member).label() + ": " + text.get();
      }
      return;
    }
    if (isRedaction() || isFinished() || (!isError && issues.size() - errors >= MAX_ISSUES)) {
      return;
    }
    Location place = scope.locate(at, member);
    if (!base.isEmpty() && isSaidByBase(place.expression(), type, at, member)) {
      return;
    }
    String words = text.get();
    boolean lacksElement =
        type == IssueType.REQUIRED && member != null && rule != null && rule.sliceName == null;
    String fault =
        !isError ? words : OF_VALUE.contains(type) ? "value" : lacksElement ? "missing" : words;
    if (said.add(place.expression() + " " + fault)) {
      errors += isError ? 1 : 0;
      issues.add(
          isFinished()
              ? Issue.error(
                  IssueType.TOO_COSTLY,
                  place.expression(),
                  "found more than "
                      + MAX_ISSUES
                      + " errors; the rest of the resource was not checked")
              : new Issue(
                  severity,
                  type,
                  place.expression(),
                  place.label() + ": " + words + (rule == null ? "" : scope.describe(rule, at))));
    }
  }

  void add(Issue issue) {
    if (!isFinished() && (issue.isError() || issues.size() - errors < MAX_ISSUES)) {
      errors += issue.isError() ? 1 : 0;
      issues.add(issue);
    }
  }

  private boolean isSaidByBase(
      String path, IssueType type, TypedValue at, @Nullable String member) {
    if (type == IssueType.INVARIANT) {
      return at.isPrimitive() && baseErrors().anyMatch(path::equals);
    }
    boolean misspelt =
        member != null
            && at.members()
                .propertyStream()
                .map(Map.Entry::getKey)
                .filter(name -> at.structure().property(name) == null)
                .anyMatch(
                    name ->
                        Nearest.to(name, at.structure().propertyNames())
                            .filter(meant -> meant.startsWith(member))
                            .isPresent());
    return misspelt
        || baseErrors()
            .anyMatch(
                wrong ->
                    (wrong.contains(".") && isWithin(path, wrong))
                        || (OF_VALUE.contains(type) && isWithin(wrong, path)));
  }

  /** Whether a fault against the release's rules lies in one of these children. */
  boolean isExplained(TypedValue focus, Set<String> names) {
    if (base.isEmpty()) {
      return false;
    }
    String path = scope.locate(focus, null).expression();
    return baseErrors()
        .anyMatch(wrong -> names.stream().anyMatch(name -> isWithin(wrong, path + "." + name)));
  }

  /** A broken invariant leaves the values in its element fit to be judged. */
  private Stream<String> baseErrors() {
    return base.stream()
        .filter(issue -> issue.isError() && issue.type() != IssueType.INVARIANT)
        .map(issue -> String.valueOf(issue.expression()));
  }

  private static boolean isWithin(String path, String outer) {
    return path.startsWith(outer)
        && (path.length() == outer.length() || ".[".indexOf(path.charAt(outer.length())) >= 0);
  }

  List<Issue> issues() {
    return issues.isEmpty()
        ? List.of()
        : issues.stream().sorted(Comparator.comparing(Issue::severity)).toList();
  }
}
