package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.ExternalCommand;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.report.PerformancePage;
import dev.kindred.benchmarks.report.ResultFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The command {@code compare}. */
public final class PeerComparison {
  private PeerComparison() {}

  public static boolean run(CommandLine given) throws IOException, InterruptedException {
    CompareOptions options = CompareOptions.of(given);
    Path trial = options.work().resolve("trial");
    Path kept = options.checkout().resolve("tools/benchmarks/results");
    ResultFiles results = new ResultFiles(options.isStandard() ? kept : trial);
    boolean right = options.reportOnly() || measure(options, results);
    Path page =
        options.isStandard()
            ? options.checkout().resolve("docs/operate/performance.md")
            : Files.writeString(
                trial.resolve("performance.md"), PerformancePage.BEGIN + PerformancePage.END);
    PerformancePage.write(results, page);
    ProgressLog.say("wrote " + page);
    return right;
  }

  private static boolean measure(CompareOptions options, ResultFiles results)
      throws IOException, InterruptedException {
    ExternalCommand.run(
        "/bin/sh", "-c", "command -v wrk || { echo 'wrk is not on the PATH'; exit 1; }");
    // A second run would delete the databases of the first.
    Path file = Files.createDirectories(options.work()).resolve("lock");
    try (var lock = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw new IOException("another run is using " + options.work());
      }
      ContenderPool field = new ContenderPool(options);
      try {
        return new ComparisonRun(options, field, results).measure();
      } finally {
        field.close();
      }
    }
  }
}
