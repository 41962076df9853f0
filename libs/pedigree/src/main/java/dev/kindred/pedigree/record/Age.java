package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An age in years, or the bounds of one. An open end is 0 or infinite. */
public record Age(double least, double most) {
  /** Youngest first; "under 50" counts as 50, since nothing younger is known. */
  public static final Comparator<Age> ORDER =
      Comparator.comparingDouble(Age::nominal).thenComparingDouble(Age::most);

  private static final Pattern WORDS =
      Pattern.compile("(?i)(\\d{1,3}) ?(?:y|yrs?|years?(?: old)?)?");
  private static final double OLDEST = 200;

  /** Reads the choice element of that name, in whichever type it has. */
  static @Nullable Age of(JsonNode owner, String name) {
    JsonNode quantity = owner.path(name + "Age");
    Double years = years(quantity);
    if (years != null) {
      String comparator = quantity.path("comparator").asText();
      return new Age(
          comparator.startsWith("<") ? 0 : years,
          comparator.startsWith(">") ? Double.POSITIVE_INFINITY : years);
    }
    Double low = years(owner.path(name + "Range").path("low"));
    Double high = years(owner.path(name + "Range").path("high"));
    if (low != null || high != null) {
      return new Age(low == null ? 0 : low, high == null ? Double.POSITIVE_INFINITY : high);
    }
    Matcher words = WORDS.matcher(owner.path(name + "String").asText().strip());
    return words.matches()
        ? new Age(Integer.parseInt(words.group(1)), Integer.parseInt(words.group(1)))
        : null;
  }

  private static @Nullable Double years(JsonNode quantity) {
    if (!quantity.path("value").isNumber()) {
      return null;
    }
    String unit = quantity.path("code").asText(quantity.path("unit").asText("a"));
    double perYear =
        switch (unit.toLowerCase(Locale.ROOT)) {
          case "a", "a_j", "a_g", "a_t", "y", "yr", "yrs", "year", "years" -> 1;
          case "mo", "month", "months" -> 12;
          case "wk", "week", "weeks" -> 365.25 / 7;
          case "d", "day", "days" -> 365.25;
          case "h" -> 365.25 * 24;
          case "min" -> 365.25 * 24 * 60;
          default -> Double.NaN;
        };
    double years = quantity.path("value").asDouble() / perYear;
    return years >= 0 && years <= OLDEST ? Double.valueOf(years) : null;
  }

  public boolean isExact() {
    return least == most;
  }

  public double nominal() {
    return least > 0 || Double.isInfinite(most) ? least : most;
  }

  public String text() {
    if (isExact()) {
      long days = Math.round(least * 365.25);
      return least >= 1
          ? (int) least + " y"
          : days > 60 ? Math.round(least * 12) + " mo" : days + " d";
    }
    if (Double.isInfinite(most)) {
      return "≥" + (int) least + " y";
    }
    return (least == 0 ? "≤" : (int) least + "–") + (int) Math.ceil(most) + " y";
  }
}
