package dev.kindred.benchmarks.report;

import dev.kindred.benchmarks.workload.Row;
import java.util.List;

/** The parts of a run. Each can run alone, and has its own file of results. */
public enum Part {
  LOAD,
  START,
  THROUGHPUT,
  LATENCY,
  COSTS,
  GROWTH;

  /** The kinds of request that the part times. */
  public List<Row> rows() {
    return switch (this) {
      case LOAD, START -> List.of();
      case THROUGHPUT -> List.of(Row.values());
      case LATENCY, COSTS -> List.of(Row.READ, Row.PATIENT, Row.CREATE);
      case GROWTH ->
          List.of(Row.READ, Row.PATIENT, Row.RELATIONSHIP, Row.ENCOUNTER, Row.UPDATE, Row.CREATE);
    };
  }
}
