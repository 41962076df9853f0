package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.Arguments;
import dev.kindred.launcher.Packaging;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The command line. */
record Plan(List<Packaging> builds, Path root, int seconds, int starts, Optional<Path> cgroup) {
  static final String USAGE =
      """
      Usage: tools/benchmarks/footprint [OPTION]...

        --only native|jvm  measure one build (default: both)
        --root DIR         the checkout whose jars and executables to run (default: this one)
        --seconds N        the length of the load, 10 to 86400 (default 600)
        --starts N         timed starts of each process, 1 to 100 (default 5)
        --cgroup DIR       limit each process's memory, in a new cgroup under this one
      """;

  static Plan parse(List<String> arguments, Path ownRoot) {
    Arguments given = new Arguments(arguments, "--(only|root|seconds|starts|cgroup)", "");
    return new Plan(
        given
            .choice("--only", Packaging.values())
            .map(List::of)
            .orElse(List.of(Packaging.NATIVE, Packaging.JVM)),
        given.path("--root").orElse(ownRoot),
        given.number("--seconds", 600, 10, 86_400),
        given.number("--starts", 5, 1, 100),
        given.path("--cgroup"));
  }
}
