package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.Program;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;

/**
 * The program behind tools/benchmarks/release-reads. Standard output gets the report and nothing
 * else.
 */
public final class ReleaseReads {
  private ReleaseReads() {}

  public static void main(String[] arguments) throws InterruptedException {
    Program.run(
        "release-reads",
        Plan.USAGE,
        List.of(arguments),
        (given, checkout) -> {
          System.out.print(report(Plan.parse(given, checkout)));
          return true;
        });
  }

  private static String report(Plan plan)
      throws IOException, InterruptedException, ExecutionException {
    StringBuilder report =
        new StringBuilder(
                "%s build, %d processors, %d clients, the median of %d rounds of %d s each way%n%n"
                    .formatted(
                        plan.build(),
                        Runtime.getRuntime().availableProcessors(),
                        Turn.CLIENTS,
                        plan.rounds(),
                        plan.seconds()))
            .append(Comparison.HEAD);
    try (Servers servers = new Servers(Installation.ofCheckout(plan.root(), plan.build()))) {
      URI gateway = servers.gateway();
      for (Workload workload : Workload.values()) {
        System.err.println("release-reads: records " + workload.label());
        report.append(compare(plan, servers, gateway, workload).row());
      }
    }
    return report.toString();
  }

  private static Comparison compare(Plan plan, Servers servers, URI gateway, Workload workload)
      throws IOException, InterruptedException, ExecutionException {
    List<Workload.Read> r5;
    List<Workload.Read> r4;
    try (Connection connection = new Connection(gateway)) {
      workload.store(connection);
      r5 = workload.reads(connection, "/fhir");
      r4 = workload.reads(connection, "/fhir/r4");
    }
    int warmUp = plan.build() == Packaging.JVM ? plan.rounds() : 1;
    List<Comparison.Round> rounds = new ArrayList<>();
    for (int round = 0; round < warmUp + plan.rounds(); round++) {
      // Each goes first in every other round, so that a drift favours neither.
      boolean r5First = round % 2 == 0;
      Turn first = Turn.take(servers, gateway, r5First ? r5 : r4, plan.seconds());
      Turn second = Turn.take(servers, gateway, r5First ? r4 : r5, plan.seconds());
      rounds.add(
          r5First ? new Comparison.Round(first, second) : new Comparison.Round(second, first));
    }
    return new Comparison(workload.label(), rounds.subList(warmUp, rounds.size()));
  }
}
