package dev.kindred.benchmarks.report;

import dev.kindred.benchmarks.report.Line.Sense;
import dev.kindred.benchmarks.workload.Row;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** What one build should reach, beside what it did. */
record Targets(Results results, Side build) {
  /** Resident memory swings this much between collections. */
  private static final double FLAT = 1.1;

  List<Line> againstThePeer() {
    List<Line> lines = new ArrayList<>();
    for (Row row : Row.values()) {
      if (row != Row.PEDIGREE) {
        lines.add(
            line(
                row.label(),
                "requests/s",
                Sense.TIMES_MORE,
                throughput(row),
                side -> results.series(Part.THROUGHPUT, row, side, Results.RATE)));
      }
    }
    lines.add(
        line(
            "bulk import",
            "records/s",
            Sense.TIMES_MORE,
            10,
            side -> results.series(Part.LOAD, side, Results.RATE)));
    for (Row row : Part.LATENCY.rows()) {
      lines.add(
          line(
              "p99 of " + row.label(),
              "ms",
              Sense.TIMES_LESS,
              3,
              side -> results.series(Part.LATENCY, row, side, Results.P99)));
    }
    lines.add(
        line(
            "resident memory under load",
            "MiB",
            Sense.TIMES_LESS,
            either(2, 4),
            side -> mostResident(Part.THROUGHPUT, side)));
    lines.add(
        line(
            "time to first answer",
            "s",
            Sense.TIMES_LESS,
            either(0, 100),
            side -> results.series(Part.START, side, Results.SECONDS)));
    lines.add(
        line(
            "disk per record",
            "bytes",
            Sense.TIMES_LESS,
            5,
            side -> results.series(Part.LOAD, side, Results.BYTES)));
    return lines;
  }

  List<Line> againstItself() {
    String large = build.as(Side.Variant.LARGE);
    List<Line> lines = new ArrayList<>();
    for (Row row : Part.GROWTH.rows()) {
      lines.add(
          new Line(
              "ten times the records: p50 of " + row.label(),
              "ms",
              results.series(Part.GROWTH, row, build.plain(), Results.P50),
              results.series(Part.GROWTH, row, large, Results.P50),
              Sense.AT_MOST_TIMES_MORE,
              1.3));
    }
    lines.add(
        new Line(
            "ten times the records: resident memory",
            "MiB",
            mostResident(Part.GROWTH, build.plain()),
            mostResident(Part.GROWTH, large),
            Sense.AT_MOST_TIMES_MORE,
            FLAT));
    lines.add(
        new Line(
            Row.PEDIGREE.label() + " against a search by patient",
            "requests/s",
            results.series(Part.THROUGHPUT, Row.PATIENT, build.plain(), Results.RATE),
            results.series(Part.THROUGHPUT, Row.PEDIGREE, build.plain(), Results.RATE),
            Sense.AT_MOST_TIMES_LESS,
            5));
    return lines;
  }

  private double throughput(Row row) {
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
    return build == Side.JVM ? onJvm : natively;
  }

  private Line line(
      String work, String unit, Sense sense, double target, Function<String, Series> figure) {
    return new Line(
        work, unit, figure.apply(Side.PEER.plain()), figure.apply(build.plain()), sense, target);
  }

  /**
   * Stops before the row that the two sides do not run alike: the peer's profile, with a larger
   * heap, and the drawings, which only the baseline of growth makes.
   */
  private Series mostResident(Part part, String entrant) {
    return part.rows().stream()
        .filter(row -> row.compareTo(part == Part.GROWTH ? Row.PEDIGREE : Row.PROFILE) < 0)
        .map(row -> results.series(part, row, entrant, Results.RESIDENT))
        .filter(Series::isMeasured)
        .max(Comparator.comparingDouble(Series::median))
        .orElse(Series.NONE);
  }
}
