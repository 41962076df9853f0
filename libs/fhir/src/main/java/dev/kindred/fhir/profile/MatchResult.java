package dev.kindred.fhir.profile;

import dev.kindred.fhir.terminology.Membership;
import java.util.List;
import java.util.function.Function;

/** Whether a value meets a condition. */
enum MatchResult {
  YES,
  NO,
  /** It depends on something that is not at hand: a value set, a profile or another resource. */
  UNKNOWN;

  static MatchResult of(boolean met) {
    return met ? YES : NO;
  }

  static MatchResult of(Membership membership) {
    return membership == Membership.UNKNOWN ? UNKNOWN : of(membership == Membership.MEMBER);
  }

  static <T> MatchResult any(List<T> items, Function<T, MatchResult> test) {
    return fold(items, test, YES, NO);
  }

  static <T> MatchResult all(List<T> items, Function<T, MatchResult> test) {
    return fold(items, test, NO, YES);
  }

  private static <T> MatchResult fold(
      List<T> items, Function<T, MatchResult> test, MatchResult decisive, MatchResult otherwise) {
    MatchResult result = otherwise;
    for (T item : items) {
      MatchResult fit = test.apply(item);
      if (fit == decisive) {
        return fit;
      }
      result = fit == UNKNOWN ? UNKNOWN : result;
    }
    return result;
  }
}
