package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.harness.TemporaryStack;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The command {@code release-reads}. */
public final class ReleaseReads {
  private ReleaseReads() {}

  public static boolean run(CommandLine given) throws IOException, InterruptedException {
    ReleaseReadsOptions options = ReleaseReadsOptions.of(given);
    StringBuilder report =
        new StringBuilder(
                "%s build, %d processors, %d clients, the median of %d rounds of %d s each way%n%n"
                    .formatted(
                        options.build(),
                        Runtime.getRuntime().availableProcessors(),
                        ReadRate.CLIENTS,
                        options.rounds(),
                        options.seconds()))
            .append(ReadCosts.HEAD);
    try (TemporaryStack servers =
        new TemporaryStack(Installation.ofCheckout(options.root(), options.build()), Map.of())) {
      URI gateway = servers.gateway();
      for (ReadWorkload workload : ReadWorkload.values()) {
        ProgressLog.say("records " + workload.label());
        report.append(compare(options, servers, gateway, workload).row());
      }
    }
    System.out.print(report);
    return true;
  }

  private static ReadCosts compare(
      ReleaseReadsOptions options, TemporaryStack servers, URI gateway, ReadWorkload workload)
      throws IOException, InterruptedException {
    List<ReadWorkload.Read> r5;
    List<ReadWorkload.Read> r4;
    try (Connection connection = new Connection(gateway)) {
      workload.store(connection);
      r5 = workload.reads(connection, "/fhir");
      r4 = workload.reads(connection, "/fhir/r4");
    }
    int warmUp = options.build() == Packaging.JVM ? options.rounds() : 1;
    List<ReadCosts.Round> rounds = new ArrayList<>();
    for (int round = 0; round < warmUp + options.rounds(); round++) {
      // Each goes first in every other round, so that a drift favours neither.
      boolean r5First = round % 2 == 0;
      ReadRate first = ReadRate.take(servers, gateway, r5First ? r5 : r4, options.seconds());
      ReadRate second = ReadRate.take(servers, gateway, r5First ? r4 : r5, options.seconds());
      rounds.add(r5First ? new ReadCosts.Round(first, second) : new ReadCosts.Round(second, first));
    }
    return new ReadCosts(workload.label(), rounds.subList(warmUp, rounds.size()));
  }
}
