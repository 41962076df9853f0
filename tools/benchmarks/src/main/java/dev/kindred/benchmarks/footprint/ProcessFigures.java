package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.ProcessSample;
import dev.kindred.benchmarks.report.Series;
import java.util.List;

/**
 * What was measured of one process.
 *
 * @param loaded a sample for each second of the load
 */
record ProcessFigures(List<Double> startSeconds, ProcessSample idle, List<ProcessSample> loaded) {
  double ready() {
    return Series.median(startSeconds.stream());
  }

  /** The first fifth is left out, as the time in which heaps and pools fill. */
  double early() {
    return Series.median(fifth(1).stream().map(ProcessSample::own));
  }

  double late() {
    return Series.median(fifth(4).stream().map(ProcessSample::own));
  }

  double growthPercent() {
    return 100 * (late() - early()) / early();
  }

  double peak() {
    return loaded.stream().mapToDouble(ProcessSample::peak).max().orElseThrow();
  }

  double cpuSeconds() {
    return loaded.get(loaded.size() - 1).cpuSeconds() - idle.cpuSeconds();
  }

  private List<ProcessSample> fifth(int index) {
    return loaded.subList(loaded.size() * index / 5, loaded.size() * (index + 1) / 5);
  }
}
