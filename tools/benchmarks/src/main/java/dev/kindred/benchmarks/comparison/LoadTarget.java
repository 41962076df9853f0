package dev.kindred.benchmarks.comparison;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.Processes;
import dev.kindred.benchmarks.report.ResultFiles;
import dev.kindred.benchmarks.workload.Wrk;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * A contender under one kind of load.
 *
 * @param warmUp its seconds of warm-up on a row
 */
record LoadTarget(String name, Contender contender, Driver driver, Reader reader, int warmUp) {
  /** A load generator, which runs for the lead-in and then for the given time. */
  interface Driver {
    Process start(int seconds, int connections) throws IOException;
  }

  /** Waits for a generator's end, and gives its figures. */
  interface Reader {
    Map<String, Double> figures(Process generator) throws IOException, InterruptedException;
  }

  /** The figures of one turn, by name. The contender must be awake. */
  Map<String, Double> turn(int seconds, int connections) throws IOException, InterruptedException {
    Process generator = driver.start(seconds, connections);
    try {
      Thread.sleep(1000L * Wrk.LEAD_IN_SECONDS);
      long start = System.nanoTime();
      Map<String, Double> before = cpuSeconds(generator);

      // Ends a little early, while the generator is still there to be asked.
      Thread.sleep(1000L * seconds - 250);
      double elapsed = (System.nanoTime() - start) / 1e9;

      Map<String, Double> after = cpuSeconds(generator);

      Map<String, Double> figures = new LinkedHashMap<>(new TreeMap<>(reader.figures(generator)));
      double rate = requireNonNull(figures.get(ResultFiles.RATE));
      if (rate > 0) {
        for (var now : after.entrySet()) {
          double used = Math.max(0, now.getValue() - before.getOrDefault(now.getKey(), 0.0));
          figures.put(ResultFiles.CPU + now.getKey(), used / elapsed / rate * 1e6);
        }
      }

      Map<String, Double> resident = contender.resident();
      figures.put(ResultFiles.RESIDENT, sum(resident));
      resident.forEach(
          (process, mebibytes) -> figures.put(ResultFiles.RESIDENT + " of " + process, mebibytes));
      // The requests that were cut off at the end should not run into the next turn.
      Thread.sleep((long) Math.min(3000, 2000 * connections / rate));
      return figures;
    } finally {
      generator.destroy();
    }
  }

  private Map<String, Double> cpuSeconds(Process generator) throws IOException {
    Map<String, Double> seconds = contender.cpuSeconds();
    seconds.put(ResultFiles.SERVERS, sum(seconds));
    seconds.put(ResultFiles.GENERATOR, Processes.cpuSeconds(generator.pid()));
    return seconds;
  }

  private static double sum(Map<String, Double> figures) {
    return figures.values().stream().mapToDouble(Double::doubleValue).sum();
  }
}
