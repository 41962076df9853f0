package dev.kindred.benchmarks.report;

import java.util.List;

/**
 * One line of a table: a figure beside the one that it is judged against.
 *
 * @param target 0 if there is none
 */
record ComparedFigure(
    String work, String unit, Series reference, Series own, Sense sense, double target) {
  /** How the ratio is formed, and on which side of the target it should be. */
  enum Sense {
    TIMES_MORE,
    TIMES_LESS,
    AT_MOST_TIMES_MORE,
    AT_MOST_TIMES_LESS
  }

  boolean isMeasured() {
    return reference.isMeasured() && own.isMeasured();
  }

  double ratio() {
    double more = own.median() / reference.median();
    return sense == Sense.TIMES_MORE || sense == Sense.AT_MOST_TIMES_MORE ? more : 1 / more;
  }

  private boolean isLimit() {
    return sense == Sense.AT_MOST_TIMES_MORE || sense == Sense.AT_MOST_TIMES_LESS;
  }

  boolean isMissed() {
    return target > 0 && (isLimit() ? ratio() > target : ratio() < target);
  }

  String verdict() {
    if (!isMeasured()) {
      return own.failed() || reference.failed() ? "**failed**" : "not measured";
    }
    return target == 0 ? "" : isMissed() ? "**missed**" : "met";
  }

  List<String> cells() {
    return List.of(
        work,
        unit,
        reference.withSpread(),
        own.withSpread(),
        isMeasured() ? Series.number(ratio()) + "×" : "",
        target == 0 ? "" : (isLimit() ? "at most " : "") + Series.number(target) + "×",
        verdict());
  }
}
