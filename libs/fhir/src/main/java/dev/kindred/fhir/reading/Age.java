package dev.kindred.fhir.reading;

import java.util.Comparator;

/**
 * An age in years, or the bounds of one. An open end is 0 or infinite.
 *
 * @param estimated whether the record or the reading says "about"
 */
public record Age(double least, double most, boolean estimated) {
  /** Youngest first; "under 50" counts as 50, since nothing younger is known. */
  public static final Comparator<Age> ORDER =
      Comparator.comparingDouble(Age::nominal).thenComparingDouble(Age::most);

  /** Nobody has lived longer. */
  public static final int OLDEST = 125;

  /** A few seconds, by which "under 50" ends before 50. */
  private static final double HAIR = 1e-7;

  public static Age of(double years) {
    return new Age(years, years, false);
  }

  /** With one of FHIR's comparators, or none. */
  static Age compared(String comparator, double years) {
    return switch (comparator) {
      case "<" -> new Age(0, years - HAIR, false);
      case "<=" -> new Age(0, years, false);
      case ">" -> new Age(years + HAIR, Double.POSITIVE_INFINITY, false);
      case ">=" -> new Age(years, Double.POSITIVE_INFINITY, false);
      default -> of(years);
    };
  }

  Age asEstimate() {
    return new Age(least, most, true);
  }

  public Age plus(int years) {
    return new Age(least + years, most + years, true);
  }

  public boolean isExact() {
    return least == most;
  }

  boolean isPossible() {
    return least >= 0 && least <= most && least <= OLDEST;
  }

  /** Whether it lies more than so many years above the other, however either is meant. */
  public boolean exceeds(Age other, double years) {
    return least > other.most + years;
  }

  /** Whether either {@link #exceeds} the other. */
  public boolean isApartFrom(Age other, double years) {
    return exceeds(other, years) || other.exceeds(this, years);
  }

  public double nominal() {
    return least > 0 || Double.isInfinite(most) ? least : most;
  }

  /** One age within the bounds, for a format that has room for no more. */
  public double typical() {
    return least > 0 && Double.isFinite(most) ? (least + most) / 2 : nominal();
  }

  public String text() {
    if (isExact()) {
      long days = Math.round(least * 365.25);
      return (estimated ? "~" : "")
          + (least >= 1
              ? (int) least + " y"
              : days > 60 ? Math.round(least * 12) + " mo" : days + " d");
    }
    if (Double.isInfinite(most)) {
      return "≥" + (int) least + " y";
    }
    return (least == 0 ? "≤" : (int) least + "–") + (int) Math.ceil(most) + " y";
  }
}
