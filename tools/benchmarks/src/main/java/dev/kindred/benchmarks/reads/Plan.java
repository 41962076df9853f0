package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.Arguments;
import dev.kindred.launcher.Packaging;
import java.nio.file.Path;
import java.util.List;

/** The command line. */
record Plan(Packaging build, Path root, int rounds, int seconds) {
  static final String USAGE =
      """
      Usage: tools/benchmarks/release-reads [OPTION]...
        --build jvm|native  what to measure (default jvm)
        --root DIR          the checkout whose jars or executables to run (default: this one)
        --rounds N          timed rounds, 1 to 99 (default 7)
        --seconds N         the length of each turn in a round, 1 to 99 (default 3)
      """;

  static Plan parse(List<String> arguments, Path ownRoot) {
    Arguments given = new Arguments(arguments, "--(build|root|rounds|seconds)", "");
    return new Plan(
        given.choice("--build", Packaging.values()).orElse(Packaging.JVM),
        given.path("--root").orElse(ownRoot),
        given.number("--rounds", 7, 1, 99),
        given.number("--seconds", 3, 1, 99));
  }
}
