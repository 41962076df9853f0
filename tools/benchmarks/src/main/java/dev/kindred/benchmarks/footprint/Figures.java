package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.Sample;
import java.util.List;

/**
 * What was measured of one process.
 *
 * @param loaded a sample for each second of the load
 */
record Figures(List<Double> startSeconds, Sample idle, List<Sample> loaded) {
  double ready() {
    return median(startSeconds);
  }

  /** The first fifth is left out, as the time in which heaps and pools fill. */
  double early() {
    return median(fifth(1).stream().map(Sample::own).toList());
  }

  double late() {
    return median(fifth(4).stream().map(Sample::own).toList());
  }

  double growthPercent() {
    return 100 * (late() - early()) / early();
  }

  double peak() {
    return loaded.stream().mapToDouble(Sample::peak).max().orElseThrow();
  }

  double cpuSeconds() {
    return loaded.get(loaded.size() - 1).cpuSeconds() - idle.cpuSeconds();
  }

  private List<Sample> fifth(int index) {
    return loaded.subList(loaded.size() * index / 5, loaded.size() * (index + 1) / 5);
  }

  private static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }
}
