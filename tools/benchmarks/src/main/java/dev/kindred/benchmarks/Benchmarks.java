package dev.kindred.benchmarks;

import dev.kindred.benchmarks.comparison.PeerComparison;
import dev.kindred.benchmarks.footprint.Footprint;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.reads.ReleaseReads;
import dev.kindred.launcher.LaunchFailure;
import java.io.IOException;
import java.util.List;

/** The program behind tools/benchmarks/run. Standard output gets a report and nothing else. */
public final class Benchmarks {
  /** Also the grammar: a command takes the options of the first paragraph and of its own. */
  static final String USAGE =
      """
      Usage: tools/benchmarks/run compare|footprint|release-reads [OPTION]...
        --root DIR         the checkout whose jars and executables to run (default: this one)
        --no-build         run what is built

      compare: Kindred beside HAPI FHIR's JPA server, the peer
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
        --report           only rewrite the report from the saved results
      A LIST is separated by commas. With --quick, --jfr, other --records or fewer than 3 rounds,
      results and report go to WORK/trial; otherwise to tools/benchmarks/results and
      docs/operate/performance.md.

      footprint: start time, memory and CPU of the three processes
        --only native|jvm  measure one build (default: both)
        --seconds N        the length of the load, 10 to 86400 (default 600)
        --starts N         timed starts of each process, 1 to 100 (default 5)
        --cgroup DIR       limit each process's memory, in a new cgroup under this one

      release-reads: the cost of an R4 read against an R5 read
        --build jvm|native  what to measure (default jvm)
        --rounds N          timed rounds, 1 to 99 (default 7)
        --seconds N         the length of each turn in a round, 1 to 99 (default 3)
      """;

  private Benchmarks() {}

  public static void main(String[] arguments) throws InterruptedException {
    List<String> words = List.of(arguments);
    if (words.contains("--help")) {
      System.out.print(CommandLine.help(USAGE, words.get(0)).orElse(USAGE));
      return;
    }
    try {
      System.exit(run(new CommandLine(USAGE, words)) ? 0 : 1);
    } catch (IllegalArgumentException | IOException | LaunchFailure e) {
      System.err.println("benchmarks: " + e.getMessage());
      System.exit(1);
    }
  }

  /** Returns whether every reply was right. */
  private static boolean run(CommandLine given) throws IOException, InterruptedException {
    return switch (given.command()) {
      case "compare" -> PeerComparison.run(given);
      case "footprint" -> Footprint.of(given).run();
      default -> ReleaseReads.of(given).run();
    };
  }
}
