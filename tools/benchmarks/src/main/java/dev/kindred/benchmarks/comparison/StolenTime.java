package dev.kindred.benchmarks.comparison;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.Processes;
import dev.kindred.benchmarks.report.ResultFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** The time for which a hypervisor gives the cores to others, which can halve a turn's rate. */
final class StolenTime {
  private static final double MAX_PERCENT = 10;

  private StolenTime() {}

  /** Takes a disturbed turn once more, and keeps the less disturbed one, whatever its figures. */
  static Map<String, Double> least(Contender.Work<Map<String, Double>> turn)
      throws IOException, InterruptedException {
    Map<String, Double> first = noted(turn);
    if (percent(first) <= MAX_PERCENT) {
      return first;
    }
    Map<String, Double> second = noted(turn);
    return percent(second) < percent(first) ? second : first;
  }

  private static double percent(Map<String, Double> figures) {
    return requireNonNull(figures.get(ResultFiles.STOLEN));
  }

  private static Map<String, Double> noted(Contender.Work<Map<String, Double>> turn)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    double before = secondsOfEachCore();
    Map<String, Double> figures = new LinkedHashMap<>(turn.run());
    figures.put(
        ResultFiles.STOLEN,
        100 * (secondsOfEachCore() - before) / ((System.nanoTime() - start) / 1e9));
    return figures;
  }

  private static double secondsOfEachCore() throws IOException {
    String ticks = Files.readAllLines(Path.of("/proc/stat")).get(0).split(" +", -1)[8];
    return Double.parseDouble(ticks)
        / Processes.TICKS_A_SECOND
        / Runtime.getRuntime().availableProcessors();
  }
}
