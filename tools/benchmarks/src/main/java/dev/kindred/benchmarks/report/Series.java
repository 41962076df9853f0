package dev.kindred.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One figure in each round. Without rounds it was not measured, or its replies were wrong. */
public record Series(List<Double> rounds, boolean failed) {
  static final Series NONE = new Series(List.of(), false);

  public boolean isMeasured() {
    return !rounds.isEmpty();
  }

  public double median() {
    return median(rounds.stream());
  }

  public static double median(Stream<Double> values) {
    List<Double> all = values.sorted().toList();
    return (all.get((all.size() - 1) / 2) + all.get(all.size() / 2)) / 2;
  }

  String brief() {
    return isMeasured() ? number(median()) : failed ? "**failed**" : "";
  }

  /** The median, with the lowest and the highest. */
  String withSpread() {
    return rounds.size() < 2
        ? brief()
        : "%s (%s to %s)"
            .formatted(brief(), number(Collections.min(rounds)), number(Collections.max(rounds)));
  }

  /** Three significant digits. */
  public static String number(double value) {
    DecimalFormat format =
        new DecimalFormat("#,##0.#####", DecimalFormatSymbols.getInstance(Locale.ROOT));
    return format.format(BigDecimal.valueOf(value).round(new MathContext(3)));
  }
}
