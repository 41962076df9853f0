package dev.kindred.benchmarks.report;

import static dev.kindred.benchmarks.workload.Scenario.CREATE;
import static dev.kindred.benchmarks.workload.Scenario.ENCOUNTER;
import static dev.kindred.benchmarks.workload.Scenario.PATIENT;
import static dev.kindred.benchmarks.workload.Scenario.READ;
import static dev.kindred.benchmarks.workload.Scenario.RELATIONSHIP;
import static dev.kindred.benchmarks.workload.Scenario.UPDATE;

import dev.kindred.benchmarks.report.ContenderKind.Variant;
import dev.kindred.benchmarks.workload.Scenario;
import java.util.List;

/** The parts of a run. Each can run alone, and has its own file of results. */
public enum BenchmarkPart {
  LOAD,
  START,
  THROUGHPUT,
  LATENCY,
  COSTS,
  GROWTH;

  /** The kinds of request that the part times. */
  public List<Scenario> rows() {
    return switch (this) {
      case LOAD, START -> List.of();
      case THROUGHPUT -> List.of(Scenario.values());
      case LATENCY, COSTS -> List.of(READ, PATIENT, CREATE);
      case GROWTH -> List.of(READ, PATIENT, RELATIONSHIP, ENCOUNTER, UPDATE, CREATE);
    };
  }

  /** The ways in which it runs each build on a row. */
  public List<Variant> variants(Scenario row) {
    return switch (this) {
      case COSTS ->
          row == CREATE
              ? List.of(Variant.PLAIN, Variant.DIRECT)
              : List.of(Variant.PLAIN, Variant.DIRECT, Variant.AUTH, Variant.AUDIT);
      case GROWTH -> List.of(Variant.PLAIN, Variant.LARGE);
      default -> List.of(Variant.PLAIN);
    };
  }
}
