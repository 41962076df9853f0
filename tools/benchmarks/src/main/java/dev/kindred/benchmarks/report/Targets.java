package dev.kindred.benchmarks.report;

import dev.kindred.benchmarks.report.ComparedFigure.Sense;
import dev.kindred.benchmarks.workload.Scenario;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** What one build should reach, beside what it did. */
record Targets(ResultFiles results, ContenderKind build) {
  /** Resident memory swings this much between collections. */
  private static final double FLAT = 1.1;

  List<ComparedFigure> againstThePeer() {
    List<ComparedFigure> lines = new ArrayList<>();
    for (Scenario row : Scenario.values()) {
      if (row != Scenario.PEDIGREE) {
        lines.add(
            line(
                row.label(),
                "requests/s",
                Sense.TIMES_MORE,
                throughput(row),
                side -> results.series(BenchmarkPart.THROUGHPUT, row, side, ResultFiles.RATE)));
      }
    }
    lines.add(
        line(
            "bulk import",
            "records/s",
            Sense.TIMES_MORE,
            10,
            side -> results.series(BenchmarkPart.LOAD, side, ResultFiles.RATE)));
    for (Scenario row : BenchmarkPart.LATENCY.rows()) {
      lines.add(
          line(
              "p99 of " + row.label(),
              "ms",
              Sense.TIMES_LESS,
              3,
              side -> results.series(BenchmarkPart.LATENCY, row, side, ResultFiles.P99)));
    }
    lines.add(
        line(
            "resident memory under load",
            "MiB",
            Sense.TIMES_LESS,
            either(2, 4),
            side -> mostResident(BenchmarkPart.THROUGHPUT, side)));
    lines.add(
        line(
            "time to first answer",
            "s",
            Sense.TIMES_LESS,
            either(0, 100),
            side -> results.series(BenchmarkPart.START, side, ResultFiles.SECONDS)));
    lines.add(
        line(
            "disk per record",
            "bytes",
            Sense.TIMES_LESS,
            5,
            side -> results.series(BenchmarkPart.LOAD, side, ResultFiles.BYTES)));
    return lines;
  }

  List<ComparedFigure> againstItself() {
    String large = build.as(ContenderKind.Variant.LARGE);
    List<ComparedFigure> lines = new ArrayList<>();
    for (Scenario row : BenchmarkPart.GROWTH.rows()) {
      lines.add(
          new ComparedFigure(
              "ten times the records: p50 of " + row.label(),
              "ms",
              results.series(BenchmarkPart.GROWTH, row, build.plain(), ResultFiles.P50),
              results.series(BenchmarkPart.GROWTH, row, large, ResultFiles.P50),
              Sense.AT_MOST_TIMES_MORE,
              1.3));
    }
    lines.add(
        new ComparedFigure(
            "ten times the records: resident memory",
            "MiB",
            mostResident(BenchmarkPart.GROWTH, build.plain()),
            mostResident(BenchmarkPart.GROWTH, large),
            Sense.AT_MOST_TIMES_MORE,
            FLAT));
    lines.add(
        new ComparedFigure(
            Scenario.PEDIGREE.label() + " against a search by patient",
            "requests/s",
            results.series(
                BenchmarkPart.THROUGHPUT, Scenario.PATIENT, build.plain(), ResultFiles.RATE),
            results.series(
                BenchmarkPart.THROUGHPUT, Scenario.PEDIGREE, build.plain(), ResultFiles.RATE),
            Sense.AT_MOST_TIMES_LESS,
            5));
    return lines;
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

  private ComparedFigure line(
      String work, String unit, Sense sense, double target, Function<String, Series> figure) {
    return new ComparedFigure(
        work,
        unit,
        figure.apply(ContenderKind.PEER.plain()),
        figure.apply(build.plain()),
        sense,
        target);
  }

  /**
   * Stops before the row that the two sides do not run alike: the peer's profile, with a larger
   * heap, and the drawings, which only the baseline of growth makes.
   */
  private Series mostResident(BenchmarkPart part, String entrant) {
    return part.rows().stream()
        .filter(
            row ->
                row.compareTo(part == BenchmarkPart.GROWTH ? Scenario.PEDIGREE : Scenario.PROFILE)
                    < 0)
        .map(row -> results.series(part, row, entrant, ResultFiles.RESIDENT))
        .filter(Series::isMeasured)
        .max(Comparator.comparingDouble(Series::median))
        .orElse(Series.NONE);
  }
}
