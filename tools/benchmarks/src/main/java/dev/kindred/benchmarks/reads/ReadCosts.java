package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.report.Series;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** The rounds of one workload. */
record ReadCosts(String label, List<Round> rounds) {
  static final double TARGET = 1.5;
  static final String HEAD =
      """
      | records | R5 reads/s | R4 reads/s | cost of R4 (range) | R5 CPU µs | R4 CPU µs | CPU ratio | at most %s |
      | --- | --- | --- | --- | --- | --- | --- | --- |
      """
          .formatted(TARGET);

  /** Two turns that ran one after the other, and so under like conditions. */
  record Round(ReadRate r5, ReadRate r4) {
    double cost() {
      return r5.perSecond() / r4.perSecond();
    }
  }

  String row() {
    DoubleSummaryStatistics costs = rounds.stream().mapToDouble(Round::cost).summaryStatistics();
    return String.format(
        Locale.ROOT,
        "| %s | %.0f | %.0f | %.2f (%.2f to %.2f) | %.0f | %.0f | %.2f | %s |%n",
        label,
        median(round -> round.r5.perSecond()),
        median(round -> round.r4.perSecond()),
        median(Round::cost),
        costs.getMin(),
        costs.getMax(),
        median(round -> round.r5.microseconds()),
        median(round -> round.r4.microseconds()),
        median(round -> round.r4.microseconds() / round.r5.microseconds()),
        median(Round::cost) <= TARGET ? "met" : "missed");
  }

  private double median(ToDoubleFunction<Round> figure) {
    return Series.median(rounds.stream().map(figure::applyAsDouble));
  }
}
