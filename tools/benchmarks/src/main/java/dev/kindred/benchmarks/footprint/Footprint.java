package dev.kindred.benchmarks.footprint;

import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.harness.Program;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The program behind tools/benchmarks/footprint. Standard output gets the report and nothing else.
 */
public final class Footprint {
  private Footprint() {}

  public static void main(String[] arguments) throws InterruptedException {
    Program.run(
        "footprint",
        Plan.USAGE,
        List.of(arguments),
        (given, checkout) -> run(Plan.parse(given, checkout)));
  }

  private static boolean run(Plan plan) throws IOException, InterruptedException {
    plan.builds()
        .forEach(build -> Applications.requireBuilt(Installation.ofCheckout(plan.root(), build)));
    List<Trial.Result> results = new ArrayList<>();
    for (Packaging build : plan.builds()) {
      try (Trial trial = new Trial(plan, build)) {
        results.add(trial.run());
      }
    }
    System.out.print(new Report(plan, results).markdown());
    return results.stream().allMatch(Trial.Result::isValid);
  }
}
