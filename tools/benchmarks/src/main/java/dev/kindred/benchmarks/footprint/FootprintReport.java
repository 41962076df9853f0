package dev.kindred.benchmarks.footprint;

import static java.util.Objects.requireNonNull;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.Packaging;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The results as Markdown. The targets are those of the native executables. */
record FootprintReport(Footprint options, List<FootprintRun.Result> results) {
  private static final String HEAD =
      """
      | process | build | ready, s | idle resident, MiB | idle private, MiB | private early, MiB \
      | private late, MiB | growth, % | peak, MiB | CPU, cores | targets |
      | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | --- |
      | target | native | 0.5 | 128 | 40 | | | 5 | 256 | | |
      """;
  private static final int FULL_LOAD_SECONDS = 600;

  static String name(Packaging build) {
    return build == Packaging.NATIVE ? "native" : "JVM";
  }

  String markdown() {
    StringBuilder text = new StringBuilder(HEAD);
    for (Application application : Application.values()) {
      results.forEach(result -> text.append(row(application, result)));
    }
    int cores = Runtime.getRuntime().availableProcessors();
    text.append(
        "\nMedian of %d starts; %d s of load from %d clients; %d cores.\n\n"
            .formatted(options.starts(), options.seconds(), MixedLoad.CLIENTS, cores));
    results.forEach(result -> text.append(conditions(result)));
    return text.toString();
  }

  private String row(Application application, FootprintRun.Result result) {
    ProcessFigures figures = requireNonNull(result.figures().get(application));
    return String.format(
        Locale.ROOT,
        "| %s | %s | %.2f | %.0f | %.0f | %.0f | %.0f | %+.1f | %.0f | %.2f | %s |\n",
        application.module(),
        name(result.build()),
        figures.ready(),
        figures.idle().resident(),
        figures.idle().own(),
        figures.early(),
        figures.late(),
        figures.growthPercent(),
        figures.peak(),
        figures.cpuSeconds() / options.seconds(),
        verdict(result, figures));
  }

  private String verdict(FootprintRun.Result result, ProcessFigures figures) {
    if (!result.isValid()) {
      return "void: wrong replies";
    }
    if (result.build() != Packaging.NATIVE) {
      return "none";
    }
    List<String> missed = missed(figures);
    if (!missed.isEmpty()) {
      return "missed: " + String.join(", ", missed);
    }
    return options.seconds() < FULL_LOAD_SECONDS ? "met, in a short run" : "met";
  }

  static List<String> missed(ProcessFigures figures) {
    return Stream.of(
            Map.entry("ready", figures.ready() > 0.5),
            Map.entry("idle resident", figures.idle().resident() > 128),
            Map.entry("idle private", figures.idle().own() > 40),
            Map.entry("growth", figures.growthPercent() > 5),
            Map.entry("peak", figures.peak() > 256))
        .filter(Map.Entry::getValue)
        .map(Map.Entry::getKey)
        .toList();
  }

  private String conditions(FootprintRun.Result result) {
    MixedLoad.Tally tally = result.tally();
    return "- %s: %d right replies (%d a second), %d wrong%s; %s.\n"
        .formatted(
            name(result.build()),
            tally.answered(),
            tally.answered() / options.seconds(),
            tally.failed(),
            tally.failed() == 0 ? "" : " (first: " + tally.firstFailure() + ")",
            options.cgroup().isPresent()
                ? "each process in a cgroup of " + MemoryLimit.mebibytes(result.build()) + " MiB"
                : "no cgroup, so no memory limit was enforced");
  }
}
