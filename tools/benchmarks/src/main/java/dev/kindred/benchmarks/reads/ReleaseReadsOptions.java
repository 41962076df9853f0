package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.launcher.Packaging;
import java.nio.file.Path;

/** The options of {@code release-reads}. */
record ReleaseReadsOptions(Packaging build, Path root, int rounds, int seconds) {

  static ReleaseReadsOptions of(CommandLine given) {
    return new ReleaseReadsOptions(
        given.choice("--build", Packaging.values()).orElse(Packaging.JVM),
        given.root(),
        given.number("--rounds", 7, 1, 99),
        given.number("--seconds", 3, 1, 99));
  }
}
