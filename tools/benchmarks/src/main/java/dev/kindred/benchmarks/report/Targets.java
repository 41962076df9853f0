package dev.kindred.benchmarks.report;

import static dev.kindred.benchmarks.report.BenchmarkPart.GROWTH;
import static dev.kindred.benchmarks.report.BenchmarkPart.LATENCY;
import static dev.kindred.benchmarks.report.BenchmarkPart.LOAD;
import static dev.kindred.benchmarks.report.BenchmarkPart.START;
import static dev.kindred.benchmarks.report.BenchmarkPart.THROUGHPUT;
import static dev.kindred.benchmarks.report.ResultFiles.BYTES;
import static dev.kindred.benchmarks.report.ResultFiles.P50;
import static dev.kindred.benchmarks.report.ResultFiles.P99;
import static dev.kindred.benchmarks.report.ResultFiles.RATE;
import static dev.kindred.benchmarks.report.ResultFiles.SECONDS;

import dev.kindred.benchmarks.report.ComparedFigure.Sense;
import dev.kindred.benchmarks.workload.Scenario;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Function;

/** What one build should reach, beside what it did. */
record Targets(ResultFiles results, ContenderKind build) {
  private static final String PEER = ContenderKind.PEER.plain();

  /** Resident memory swings this much between collections. */
  private static final double FLAT = 1.1;

  List<ComparedFigure> againstThePeer() {
    List<ComparedFigure> lines = new ArrayList<>();
    for (Scenario row : EnumSet.complementOf(EnumSet.of(Scenario.PEDIGREE))) {
      lines.add(more(row.label(), "requests/s", throughput(row), side -> rate(row, side)));
    }
    lines.add(more("bulk import", "records/s", 10, side -> results.series(LOAD, side, RATE)));
    for (Scenario row : LATENCY.rows()) {
      lines.add(
          less("p99 of " + row.label(), "ms", 3, side -> results.series(LATENCY, row, side, P99)));
    }
    lines.add(
        less(
            "resident memory under load",
            "MiB",
            either(2, 4),
            side -> mostResident(THROUGHPUT, side)));
    lines.add(
        less(
            "time to first answer",
            "s",
            either(0, 100),
            side -> results.series(START, side, SECONDS)));
    lines.add(less("disk per record", "bytes", 5, side -> results.series(LOAD, side, BYTES)));
    return lines;
  }

  List<ComparedFigure> againstItself() {
    List<ComparedFigure> lines = new ArrayList<>();
    for (Scenario row : GROWTH.rows()) {
      lines.add(
          grown(
              "p50 of " + row.label(), "ms", 1.3, side -> results.series(GROWTH, row, side, P50)));
    }
    lines.add(grown("resident memory", "MiB", FLAT, side -> mostResident(GROWTH, side)));
    Series search = rate(Scenario.PATIENT, build.plain());
    Series drawing = rate(Scenario.PEDIGREE, build.plain());
    String work = Scenario.PEDIGREE.label() + " against a search by patient";
    lines.add(new ComparedFigure(work, "requests/s", search, drawing, Sense.AT_MOST_TIMES_LESS, 5));
    return lines;
  }

  private Series rate(Scenario row, String entrant) {
    return results.series(THROUGHPUT, row, entrant, RATE);
  }

  private double throughput(Scenario row) {
    return switch (row) {
      case READ -> either(6, 4);
      case PATIENT, RELATIONSHIP, ENCOUNTER -> either(25, 15);
      case CREATE, UPDATE -> either(7, 5);
      case PROFILE -> either(40, 25);
      case TRANSACTION -> 5;
      case NO_STORE, PEDIGREE -> 0;
    };
  }

  private double either(double onJvm, double natively) {
    return build == ContenderKind.JVM ? onJvm : natively;
  }

  private ComparedFigure more(
      String work, String unit, double target, Function<String, Series> of) {
    return new ComparedFigure(
        work, unit, of.apply(PEER), of.apply(build.plain()), Sense.TIMES_MORE, target);
  }

  private ComparedFigure less(
      String work, String unit, double target, Function<String, Series> of) {
    return new ComparedFigure(
        work, unit, of.apply(PEER), of.apply(build.plain()), Sense.TIMES_LESS, target);
  }

  private ComparedFigure grown(
      String work, String unit, double limit, Function<String, Series> of) {
    Series small = of.apply(build.plain());
    Series large = of.apply(build.as(ContenderKind.Variant.LARGE));
    return new ComparedFigure(
        "ten times the records: " + work, unit, small, large, Sense.AT_MOST_TIMES_MORE, limit);
  }

  /**
   * Stops before the row that the two sides do not run alike: the peer's profile, with a larger
   * heap, and the drawings, which only the baseline of growth makes.
   */
  private Series mostResident(BenchmarkPart part, String entrant) {
    Scenario end = part == GROWTH ? Scenario.PEDIGREE : Scenario.PROFILE;
    return part.rows().stream()
        .filter(row -> row.compareTo(end) < 0)
        .map(row -> results.series(part, row, entrant, ResultFiles.RESIDENT))
        .filter(Series::isMeasured)
        .max(Comparator.comparingDouble(Series::median))
        .orElse(Series.NONE);
  }
}
