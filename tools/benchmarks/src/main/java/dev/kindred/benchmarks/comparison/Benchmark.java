package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.harness.Command;
import dev.kindred.benchmarks.harness.Program;
import dev.kindred.benchmarks.report.Page;
import dev.kindred.benchmarks.report.Results;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** The program behind tools/benchmarks/run. */
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] arguments) throws InterruptedException {
    Program.run(
        "benchmark",
        Plan.USAGE,
        List.of(arguments),
        (given, checkout) -> run(Plan.parse(given, checkout)));
  }

  private static boolean run(Plan plan) throws IOException, InterruptedException {
    Path trial = plan.work().resolve("trial");
    Results results =
        new Results(
            plan.isStandard() ? plan.checkout().resolve("tools/benchmarks/results") : trial);
    boolean right = plan.reportOnly() || measure(plan, results);
    Path page =
        plan.isStandard()
            ? plan.checkout().resolve("docs/operate/performance.md")
            : Files.writeString(trial.resolve("performance.md"), Page.BEGIN + Page.END);
    Page.write(results, page);
    Log.say("wrote " + page);
    return right;
  }

  private static boolean measure(Plan plan, Results results)
      throws IOException, InterruptedException {
    Command.run("/bin/sh", "-c", "command -v wrk || { echo 'wrk is not on the PATH'; exit 1; }");
    // A second run would delete the databases of the first.
    try (FileChannel lock =
        FileChannel.open(
            Files.createDirectories(plan.work()).resolve("lock"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw new IOException("another run is using " + plan.work());
      }
      Field field = new Field(plan);
      try {
        return new Run(plan, field, results).measure();
      } finally {
        field.close();
      }
    }
  }
}
