package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.harness.Arguments;
import dev.kindred.benchmarks.report.Part;
import dev.kindred.benchmarks.report.Side;
import dev.kindred.benchmarks.workload.Row;
import java.nio.file.Path;
import java.util.List;

/** The command line. */
record Plan(
    Path checkout,
    Path root,
    Path work,
    List<Part> parts,
    List<Row> rows,
    List<Side> sides,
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

  static final String USAGE =
      """
      Usage: tools/benchmarks/run [OPTION]...

        --parts LIST       load, start, throughput, latency, costs, growth (default: all)
        --rows LIST        read, patient, no-store, relationship, encounter, pedigree, update,
                           create, transaction, profile (default: all)
        --contenders LIST  peer, jvm, native (default: all)
        --quick            for tuning: by default one round of throughput on the JVM alone
        --jfr              record the JVM's timed turns into WORK/jfr
        --records N        2000 to 1000000 (default 100000); growth takes ten times as many
        --rounds N         1 to 99 (default 3)
        --seconds N        the timed length of a turn, 1 to 600 (default 3)
        --warm-up N        a JVM's most seconds of warm-up on a row, 0 to 3600 (default 50)
        --peer-heap N      in MiB, 256 to 65536 (default 2048)
        --work DIR         keeps the loaded databases (default: tools/benchmarks/work)
        --reload           load Kindred's databases anew
        --root DIR         the checkout whose jars and executables to run (default: this one)
        --no-build         run what is built
        --report           only rewrite the report from the saved results

      A LIST is separated by commas. With --quick, --jfr, other --records or fewer than 3 rounds,
      results and report go to WORK/trial; otherwise to tools/benchmarks/results and docs/operate/performance.md.
      """;

  static Plan parse(List<String> arguments, Path checkout) {
    Arguments given =
        new Arguments(
            arguments,
            "--(parts|rows|contenders|records|rounds|seconds|warm-up|peer-heap|work|root)",
            "--(quick|jfr|reload|no-build|report)");
    boolean quick = given.has("--quick");
    int records = given.number("--records", RECORDS, 2000, 1_000_000);
    return new Plan(
        checkout,
        given.path("--root").orElse(checkout),
        given.path("--work").orElse(checkout.resolve("tools/benchmarks/work")),
        given
            .choices("--parts", Part.values())
            .orElse(quick ? List.of(Part.THROUGHPUT) : List.of(Part.values())),
        given.choices("--rows", Row.values()).orElse(List.of(Row.values())),
        given
            .choices("--contenders", Side.values())
            .orElse(quick ? List.of(Side.JVM) : List.of(Side.values())),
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

  List<Side> builds() {
    return sides.stream().filter(Side.BUILDS::contains).toList();
  }
}
