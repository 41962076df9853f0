package dev.kindred.benchmarks.report;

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
      case LATENCY, COSTS -> List.of(Scenario.READ, Scenario.PATIENT, Scenario.CREATE);
      case GROWTH ->
          List.of(
              Scenario.READ,
              Scenario.PATIENT,
              Scenario.RELATIONSHIP,
              Scenario.ENCOUNTER,
              Scenario.UPDATE,
              Scenario.CREATE);
    };
  }
}
