package dev.kindred.fhir.profile;

import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;

/** Counts the values of an element or a slice. */
final class Cardinality {
  private Cardinality() {}

  /** Undecided values may or may not belong to a slice. Returns whether too few were reported. */
  static boolean check(
      ElementRule rule,
      TypedValue owner,
      List<TypedValue> values,
      int undecided,
      ProfileCheck check) {
    return check(rule, rule.max, "", owner, values, undecided, check);
  }

  /** The mark says how a value of a slice is recognised. */
  static boolean check(
      ElementRule rule,
      int max,
      String mark,
      TypedValue owner,
      List<TypedValue> values,
      int undecided,
      ProfileCheck check) {
    ProfileIssues report = check.report();
    int count = values.size();
    if (max == 0 && count > 0) {
      if (rule.sliceName != null || count == 1) {
        values.forEach(
            value ->
                report.prohibited(rule, value, () -> "found a value" + mark + "; allowed: none"));
      } else {
        report.prohibited().addAll(values);
        report.errorIn(
            rule,
            IssueType.STRUCTURE,
            owner,
            () -> "found " + MessageValues.values(count) + "; allowed: none");
      }
    } else if (count > max) {
      report.errorIn(
          rule,
          IssueType.STRUCTURE,
          owner,
          () -> "found " + MessageValues.values(count) + mark + "; allowed: " + range(rule, max));
    } else if (count + undecided < rule.min) {
      report.errorIn(
          rule,
          IssueType.REQUIRED,
          owner,
          () ->
              "found "
                  + MessageValues.values(count)
                  + mark
                  + (count == 0
                      ? ", but "
                          + (rule.sliceName == null ? "the element" : "the slice")
                          + " is required"
                      : "")
                  + "; allowed: "
                  + range(rule, max)
                  + hint(rule));
      return true;
    } else if (count + undecided == 0 && rule.mustBePopulated) {
      report.add(
          Severity.WARNING,
          rule,
          IssueType.REQUIRED,
          owner,
          rule.name,
          () -> "found nothing" + mark + "; expected: a value, by the obligation SHALL:populate");
    }
    return false;
  }

  private static String range(ElementRule rule, int max) {
    Element own = rule.properties.get(0).element();
    return ElementRule.cardinality(
        rule.sliceName == null ? Math.max(rule.min, own.min()) : rule.min,
        Math.min(max, own.max()));
  }

  private static String hint(ElementRule rule) {
    List<String> types = rule.typeCodes();
    return FixedOrPattern.of(rule)
        .findFirst()
        .map(expected -> ", " + expected.describe())
        .orElse(types.size() > 6 ? "" : " of type " + String.join(" or ", types));
  }
}
