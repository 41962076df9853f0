package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.harness.TemporaryStack;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The command {@code release-reads}. */
public record ReleaseReads(Packaging build, Path root, int rounds, int seconds) {
  public static ReleaseReads of(CommandLine given) {
    return new ReleaseReads(
        given.choice("--build", Packaging.values()).orElse(Packaging.JVM),
        given.root(),
        given.number("--rounds", 7, 1, 99),
        given.number("--seconds", 3, 1, 99));
  }

  public boolean run() throws IOException, InterruptedException {
    int cores = Runtime.getRuntime().availableProcessors();
    String setup =
        "%s build, %d processors, %d clients, the median of %d rounds of %d s each way%n%n"
            .formatted(build, cores, ReadRate.CLIENTS, rounds, seconds);
    StringBuilder report = new StringBuilder(setup + ReadCosts.HEAD);
    try (var servers = new TemporaryStack(Installation.ofCheckout(root, build), Map.of())) {
      URI gateway = servers.gateway();
      for (ReadWorkload workload : ReadWorkload.values()) {
        ProgressLog.say("records " + workload.label());
        report.append(compare(servers, gateway, workload).row());
      }
    }
    System.out.print(report);
    return true;
  }

  private ReadCosts compare(TemporaryStack servers, URI gateway, ReadWorkload workload)
      throws IOException, InterruptedException {
    List<ReadWorkload.Read> r5;
    List<ReadWorkload.Read> r4;
    try (Connection connection = new Connection(gateway)) {
      workload.store(connection);
      r5 = workload.reads(connection, "/fhir");
      r4 = workload.reads(connection, "/fhir/r4");
    }
    int warmUp = build == Packaging.JVM ? rounds : 1;
    List<ReadCosts.Round> all = new ArrayList<>();
    for (int round = 0; round < warmUp + rounds; round++) {
      // Each goes first in every other round, so that a drift favours neither.
      boolean r5First = round % 2 == 0;
      ReadRate first = ReadRate.take(servers, gateway, r5First ? r5 : r4, seconds);
      ReadRate second = ReadRate.take(servers, gateway, r5First ? r4 : r5, seconds);
      all.add(r5First ? new ReadCosts.Round(first, second) : new ReadCosts.Round(second, first));
    }
    return new ReadCosts(workload.label(), all.subList(warmUp, all.size()));
  }
}
