package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.report.BenchmarkPart;
import dev.kindred.benchmarks.report.ContenderKind;
import dev.kindred.benchmarks.workload.Scenario;
import java.nio.file.Path;
import java.util.List;

/** The options of {@code compare}. */
record CompareOptions(
    Path checkout,
    Path root,
    Path work,
    List<BenchmarkPart> parts,
    List<Scenario> rows,
    List<ContenderKind> sides,
    int records,
    int largeRecords,
    int rounds,
    int seconds,
    int warmUp,
    int peerHeap,
    boolean quick,
    boolean reload,
    boolean jfr,
    boolean reportOnly) {
  private static final int RECORDS = 100_000;
  private static final int ROUNDS = 3;

  static CompareOptions of(CommandLine given) {
    Path checkout = CommandLine.checkout();
    boolean quick = given.has("--quick");
    int records = given.number("--records", RECORDS, 2000, 1_000_000);
    return new CompareOptions(
        checkout,
        given.root(),
        given.path("--work").orElse(checkout.resolve("tools/benchmarks/work")),
        given
            .choices("--parts", BenchmarkPart.values())
            .orElse(quick ? List.of(BenchmarkPart.THROUGHPUT) : List.of(BenchmarkPart.values())),
        given.choices("--rows", Scenario.values()).orElse(List.of(Scenario.values())),
        given
            .choices("--contenders", ContenderKind.values())
            .orElse(quick ? List.of(ContenderKind.JVM) : List.of(ContenderKind.values())),
        records,
        10 * records,
        given.number("--rounds", quick ? 1 : ROUNDS, 1, 99),
        given.number("--seconds", 3, 1, 600),
        given.number("--warm-up", 50, 0, 3600),
        given.number("--peer-heap", 2048, 256, 65_536),
        quick,
        given.has("--reload"),
        given.has("--jfr"),
        given.has("--report"));
  }

  /** Whether the figures are fit for the manual. */
  boolean isStandard() {
    return !quick && !jfr && records == RECORDS && rounds >= ROUNDS;
  }

  List<ContenderKind> builds() {
    return sides.stream().filter(ContenderKind.BUILDS::contains).toList();
  }
}
