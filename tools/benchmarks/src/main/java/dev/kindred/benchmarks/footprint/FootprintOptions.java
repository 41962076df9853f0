package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.launcher.Packaging;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The options of {@code footprint}. */
record FootprintOptions(
    List<Packaging> builds, Path root, int seconds, int starts, Optional<Path> cgroup) {

  static FootprintOptions of(CommandLine given) {
    return new FootprintOptions(
        given
            .choice("--only", Packaging.values())
            .map(List::of)
            .orElse(List.of(Packaging.NATIVE, Packaging.JVM)),
        given.root(),
        given.number("--seconds", 600, 10, 86_400),
        given.number("--starts", 5, 1, 100),
        given.path("--cgroup"));
  }
}
