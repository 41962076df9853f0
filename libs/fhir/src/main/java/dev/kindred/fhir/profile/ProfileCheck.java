package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.validation.Inspection;
import dev.kindred.fhir.validation.Location;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** One pass of profiles over a resource. */
final class ProfileCheck {
  private static final int MAX_DEPTH = 200;
  private static final int MAX_NESTED_RESOURCES = 16;
  private static final long FIRST_STEPS = 20_000;
  private static final long STEPS_PER_VALUE = 200;

  /** A large record earns its steps as it is walked, so one expression cannot take them all. */
  private static final long STEPS_PER_RULE = 1000;

  /** A resource is known by its JSON, since each path to it makes a new value. */
  private final IdentityHashMap<JsonNode, Map<ElementRule, ProfileIssues>> trials =
      new IdentityHashMap<>(2);

  private final IdentityHashMap<JsonNode, Map<Release, Optional<TypedValue>>> viewed =
      new IdentityHashMap<>(2);
  private final Set<String> visited = new HashSet<>();
  private final CheckScope scope = new CheckScope();
  private final Release sentAs;
  private final ReleaseViews views;
  private final Budget budget;
  private final boolean isBaseBroken;
  private long unearnedSteps;
  private ProfileIssues report;
  private int depth;
  private int nestedResources;

  ProfileCheck(Release sentAs, ReleaseViews views, Inspection base, Budget budget) {
    this(sentAs, views, base, budget, ProfileIssues.Purpose.VERDICT);
  }

  static ProfileCheck forRedaction(Release release, Inspection base) {
    return new ProfileCheck(
        release, ReleaseViews.NONE, base, Budget.ofRequest(), ProfileIssues.Purpose.REDACTION);
  }

  private ProfileCheck(
      Release sentAs,
      ReleaseViews views,
      Inspection base,
      Budget budget,
      ProfileIssues.Purpose purpose) {
    this.sentAs = sentAs;
    this.views = views;
    this.budget = budget;
    budget.allow(FIRST_STEPS);
    unearnedSteps = STEPS_PER_VALUE * base.size();
    report = new ProfileIssues(scope, base.issues(), purpose);
    isBaseBroken = !base.faulty().isEmpty();
  }

  ProfileIssues report() {
    return report;
  }

  void error(ElementRule rule, IssueType type, TypedValue at, Supplier<String> text) {
    report.error(rule, type, at, text);
  }

  void notChecked(ElementRule rule, String cause, TypedValue at, Supplier<String> reason) {
    report.notChecked(rule, cause, at, reason);
  }

  CheckScope scope() {
    return scope;
  }

  Release sentAs() {
    return sentAs;
  }

  Budget budget() {
    return budget;
  }

  void spend(int steps) {
    budget.spend(steps);
  }

  /** Applies a whole profile, or the element of it that another profile names. */
  void applyProfile(ElementRule rule, TypedValue value) {
    Profile profile = rule.profile;
    String failure = profile.failure;
    String missingBase = profile.missingBase;
    if (failure != null) {
      report.doubt(() -> failure);
      report.error(
          rule,
          IssueType.PROCESSING,
          value,
          () -> "cannot be checked, since the profile is broken: " + failure);
    } else if (rule.parent == null && !value.definitions().isA(value.type(), profile.type)) {
      report.error(
          rule,
          IssueType.INVALID,
          value,
          () -> "found a " + value.type() + "; allowed: a " + profile.type);
    } else {
      if (missingBase != null) {
        report.doubt(() -> Canonicals.show(missingBase) + " is not loaded");
        report.notChecked(
            rule,
            missingBase,
            value,
            () -> "the base profile " + Canonicals.show(missingBase) + " is not loaded");
      }
      inRelease(value, rule).ifPresent(view -> apply(rule, view));
      if (rule.parent == null && !profile.imposed.isEmpty()) {
        applyImposed(rule, value);
      }
    }
  }

  private void applyImposed(ElementRule root, TypedValue value) {
    for (String url : root.profile.imposed) {
      ElementRule imposed = root.profile.named(url).orElse(null);
      if (imposed == null) {
        report.doubt(() -> Canonicals.show(url) + " is not loaded");
        TypeCheck.notLoaded(root, url, value, this);
      } else {
        descend();
        applyProfile(imposed, value);
        depth--;
      }
    }
  }

  private void descend() {
    spend(1);
    if (++depth > MAX_DEPTH) {
      throw budget.exhaust(
          "has rules that lead back to themselves, or nest deeper than " + MAX_DEPTH + " levels");
    }
  }

  /** Data types differ too little between releases to need a view. */
  private Optional<TypedValue> inRelease(TypedValue value, ElementRule rule) {
    Release from = value.definitions().release();
    Release to = rule.profile.release();
    if (from == to || !value.isResource() || !(value.json() instanceof ObjectNode json)) {
      return Optional.of(value);
    }
    Optional<TypedValue> view =
        viewed
            .computeIfAbsent(json, key -> new HashMap<>())
            .computeIfAbsent(
                to,
                key ->
                    isBaseBroken
                        ? Optional.empty()
                        : views
                            .of(json, from, to)
                            .map(shown -> TypedValue.resource(shown, rule.profile.definitions)));
    view.ifPresent(shown -> scope.addView(shown, value));
    if (view.isEmpty()) {
      report.doubt(() -> Canonicals.show(rule.profile.url) + " is for " + to.displayName());
      report.notChecked(
          rule,
          rule.profile.url,
          value,
          () ->
              "the profile is for "
                  + to.displayName()
                  + ", and this resource cannot be converted to it");
    }
    return view;
  }

  void apply(ElementRule rule, TypedValue value) {
    if (report.isFinished()) {
      return;
    }
    long earned = Math.min(unearnedSteps, STEPS_PER_RULE);
    unearnedSteps -= earned;
    budget.grant(earned);
    descend();
    if (rule.types.isEmpty() || TypeCheck.check(rule, value, this)) {
      for (ValueRule valueRule : rule.valueRules.values()) {
        valueRule.check(value, rule, this);
      }
      for (ElementRule child : rule.activeChildren) {
        applyToElement(child, value);
      }
      ElementRule content =
          rule.contentReference == null ? null : rule.profile.byId.get(rule.contentReference);
      if (content != null) {
        apply(content, value);
      }
    }
    depth--;
  }

  private void applyToElement(ElementRule rule, TypedValue owner) {
    List<TypedValue> values = owner.children(rule.name);
    if (report.isRedaction()) {
      report.prohibited().addAll(Redaction.carried(rule, owner, values));
    }
    // Under a choice, a rule may be about a child that only another of the types has.
    if (values.isEmpty()
        && (rule.min > 0 || rule.mustBePopulated)
        && owner.structure().properties(rule.name).isEmpty()) {
      return;
    }
    if (rule.max == 0) {
      Cardinality.check(rule, owner, values, 0, this);
      return;
    }
    boolean isToldBySlices =
        (!rule.slices.isEmpty() || rule.isClosed())
            && rule.compiledSlicing().check(owner, values, this);
    if (!isToldBySlices || values.size() > rule.max) {
      Cardinality.check(rule, owner, values, 0, this);
    }
    for (TypedValue value : values) {
      apply(rule, value);
    }
  }

  /** For a pass that follows references itself, and must not go in circles. */
  boolean isFirstVisit(TypedValue resource, ElementRule profile) {
    return visited.add(Location.of(resource).expression() + " " + profile.profile.url);
  }

  MatchResult conforms(TypedValue value, ElementRule profile) {
    return trial(value, profile).fit();
  }

  /** What a profile would say of a value, without saying it. */
  ProfileIssues trial(TypedValue value, ElementRule profile) {
    ProfileIssues trial = report.newTrial();
    if (!value.isResource()) {
      return attempt(trial, () -> applyProfile(profile, value));
    }
    // Resources may refer to each other in a circle: one that is on trial counts as passing.
    ProfileIssues known =
        trials.computeIfAbsent(value.json(), key -> new HashMap<>()).putIfAbsent(profile, trial);
    if (known != null) {
      return known;
    }
    if (nestedResources >= MAX_NESTED_RESOURCES) {
      requireNonNull(trials.get(value.json())).remove(profile);
      trial.notChecked(profile, profile.profile.url, value, () -> "references nest too deeply");
      return trial;
    }
    nestedResources++;
    attempt(trial, () -> applyProfile(profile, value));
    nestedResources--;
    return trial;
  }

  /** Whether a value meets one rule, such as a slice's. */
  MatchResult meets(TypedValue value, ElementRule rule) {
    return attempt(report.newTrial(), () -> apply(rule, value)).fit();
  }

  /** Whether a check would find an error, without saying it. */
  boolean fails(Runnable check) {
    return attempt(report.newTrial(), check).fit() == MatchResult.NO;
  }

  private ProfileIssues attempt(ProfileIssues trial, Runnable work) {
    ProfileIssues outer = report;

    report = trial;
    try {
      work.run();
    } catch (TooCostly e) {
      // A trial that is left half done must not be asked again, so the whole check has to end.
      throw budget.isSpent() ? e : budget.exhaust(String.valueOf(e.getMessage()));
    } finally {
      report = outer;
    }
    return trial;
  }
}
