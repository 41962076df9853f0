package dev.kindred.fhir.profile;

import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks a value against the types of its rule, with their profiles and targets. */
final class TypeCheck {
  private static final int MAX_REASONS = 4;

  private TypeCheck() {}

  /** Returns whether the value is of an allowed type. */
  static boolean check(ElementRule rule, TypedValue value, ProfileCheck check) {
    AllowedType type = typeOf(value, rule);
    if (type == null) {
      check
          .report()
          .prohibited(
              rule,
              value,
              () ->
                  "found a value of type %s; allowed: %s"
                      .formatted(value.type(), String.join(", ", rule.typeCodes())));
      return false;
    }
    if (!type.profiles().isEmpty()) {
      checkProfiles(rule, type.profiles(), value, check);
    }
    if (type.limitsReferences() && !value.type().equals("CodeableConcept")) {
      TargetCheck.check(rule, type, value, check);
    }
    return true;
  }

  private static @Nullable AllowedType typeOf(TypedValue value, ElementRule rule) {
    for (AllowedType type : rule.types) {
      if (type.takes(value)) {
        return type;
      }
    }
    return null;
  }

  private static void checkProfiles(
      ElementRule rule, List<String> urls, TypedValue value, ProfileCheck check) {
    ElementRule only = urls.size() == 1 ? rule.profile.named(urls.get(0)).orElse(null) : null;
    if (only != null) {
      check.applyProfile(only, value);
    } else {
      urls.stream()
          .filter(url -> rule.profile.named(url).isEmpty() && !rule.isExtension())
          .forEach(url -> check.report().doubt(() -> Canonicals.show(url) + " is not loaded"));
      checkOneOf(rule, urls, value, value, check);
    }
  }

  /** Reports at one place that a value, there or elsewhere, conforms to none of the profiles. */
  static void checkOneOf(
      ElementRule rule, List<String> urls, TypedValue value, TypedValue at, ProfileCheck check) {
    Map<String, ProfileIssues> failed = new LinkedHashMap<>();
    String undecided = null;
    for (String url : urls) {
      ProfileIssues trial =
          rule.profile.named(url).map(profile -> check.trial(value, profile)).orElse(null);
      if (trial == null || trial.fit() == MatchResult.UNKNOWN) {
        undecided = url;
      } else if (trial.fit() == MatchResult.YES) {
        return;
      } else {
        failed.put(url, trial);
      }
    }
    if (undecided != null) {
      notLoaded(rule, undecided, at, check);
    } else {
      check.error(
          rule,
          IssueType.INVALID,
          at,
          () ->
              "found %s that conforms to %s; allowed: %s"
                  .formatted(
                      value.isResource() ? "a " + value.type() : "a value",
                      urls.size() == 1 ? "no allowed profile" : "none of the profiles",
                      reasons(failed)));
    }
  }

  static void notLoaded(ElementRule rule, String url, TypedValue at, ProfileCheck check) {
    check.notChecked(
        rule,
        url,
        at,
        () ->
            rule.profile.named(url).isPresent()
                ? "not all that " + Canonicals.show(url) + " needs is at hand"
                : "the definition " + Canonicals.show(url) + " is not loaded");
  }

  private static String reasons(Map<String, ProfileIssues> failed) {
    return failed.entrySet().stream()
        .limit(MAX_REASONS)
        .map(one -> Canonicals.show(one.getKey()) + " [" + one.getValue().firstError() + "]")
        .collect(Collectors.joining(" or "));
  }
}
