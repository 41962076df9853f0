package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The command {@code footprint}. */
public final class Footprint {
  private Footprint() {}

  public static boolean run(CommandLine given) throws IOException, InterruptedException {
    FootprintOptions options = FootprintOptions.of(given);
    options
        .builds()
        .forEach(
            build -> Applications.requireBuilt(Installation.ofCheckout(options.root(), build)));
    List<FootprintRun.Result> results = new ArrayList<>();
    for (Packaging build : options.builds()) {
      results.add(new FootprintRun(options, build).run());
    }
    System.out.print(new FootprintReport(options, results).markdown());
    return results.stream().allMatch(FootprintRun.Result::isValid);
  }
}
