package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The command {@code footprint}, with its options. */
public record Footprint(
    List<Packaging> builds, Path root, int seconds, int starts, Optional<Path> cgroup) {
  public static Footprint of(CommandLine given) {
    return new Footprint(
        given
            .choice("--only", Packaging.values())
            .map(List::of)
            .orElse(List.of(Packaging.NATIVE, Packaging.JVM)),
        given.root(),
        given.number("--seconds", 600, 10, 86_400),
        given.number("--starts", 5, 1, 100),
        given.path("--cgroup"));
  }

  public boolean run() throws IOException, InterruptedException {
    builds.forEach(build -> Applications.requireBuilt(Installation.ofCheckout(root, build)));
    List<FootprintRun.Result> results = new ArrayList<>();
    for (Packaging build : builds) {
      results.add(new FootprintRun(this, build).run());
    }
    System.out.print(new FootprintReport(this, results).markdown());
    return results.stream().allMatch(FootprintRun.Result::isValid);
  }
}
