package dev.kindred.fhir.profile;

import dev.kindred.fhir.terminology.Membership;
import java.util.List;
import java.util.function.Function;

/** Whether a value meets a condition. */
enum Fit {
  YES,
  NO,
  /** It depends on something that is not at hand: a value set, a profile or another resource. */
  UNKNOWN;

  static Fit of(boolean met) {
    return met ? YES : NO;
  }

  static Fit of(Membership membership) {
    return membership == Membership.UNKNOWN ? UNKNOWN : of(membership == Membership.MEMBER);
  }

  static <T> Fit any(List<T> items, Function<T, Fit> test) {
    return fold(items, test, YES, NO);
  }

  static <T> Fit all(List<T> items, Function<T, Fit> test) {
    return fold(items, test, NO, YES);
  }

  private static <T> Fit fold(List<T> items, Function<T, Fit> test, Fit decisive, Fit otherwise) {
    Fit result = otherwise;
    for (T item : items) {
      Fit fit = test.apply(item);
      if (fit == decisive) {
        return fit;
      }
      result = fit == UNKNOWN ? UNKNOWN : result;
    }
    return result;
  }
}
