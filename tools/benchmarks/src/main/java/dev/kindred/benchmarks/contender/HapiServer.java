package dev.kindred.benchmarks.contender;

import dev.kindred.benchmarks.harness.ClientThreads;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ExternalCommand;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.ScenarioRequests;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.launcher.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** HAPI FHIR's JPA server, as built in tools/benchmarks/peer. */
public record HapiServer(Path target, int heapMebibytes, Mode mode) implements FhirServer {
  private static final int LOADERS = 4;
  private static final int FAMILIES_IN_A_TRANSACTION = 20;

  /** What the process is set up for. */
  public enum Mode {
    SERVING,
    LOADING,
    VALIDATING
  }

  public HapiServer {
    if (!Files.isDirectory(target.resolve("dependency"))) {
      throw new IllegalArgumentException(
          "the peer is not built; leave out --no-build, or run mvn compile in tools/benchmarks/peer");
    }
  }

  public HapiServer in(Mode other) {
    return new HapiServer(
        target, other == Mode.SERVING ? heapMebibytes : Math.max(heapMebibytes, 4096), other);
  }

  @Override
  public List<String> headers() {
    return List.of();
  }

  @Override
  public Running start(DatabaseAddress database, Path logs) throws IOException {
    URI url = URI.create("http://127.0.0.1:" + Ports.free());
    ProcessBuilder command =
        new ProcessBuilder(
            // Linux hangs a suspended process up when the shell that started its group ends.
            "setsid",
            ExternalCommand.ofJdk("java"),
            "-Xmx" + heapMebibytes + "m",
            "-XX:+ExitOnOutOfMemoryError",
            "-Dport=" + url.getPort(),
            "-Djdbc=" + database.jdbcUrl() + "?user=" + database.user(),
            "-Dloading=" + (mode == Mode.LOADING),
            "-Dvalidate=" + (mode == Mode.VALIDATING),
            "-cp",
            target.resolve("classes") + ":" + target.resolve("dependency/*"),
            "dev.kindred.peer.Peer");
    command.environment().put("PGPASSWORD", database.password());
    command.directory(logs.toFile());
    command.redirectOutput(ProcessBuilder.Redirect.appendTo(logs.resolve("peer.log").toFile()));
    Process process = ExternalCommand.start(command);
    return new Running(
        url, url, Map.of("peer", process.pid()), () -> process.destroyForcibly().onExit().join());
  }

  /**
   * Its $import comes down to the same transactions, after copying the files into a job's tables.
   */
  @Override
  public double load(URI url, SyntheticFamilies families, int from, int to, Path scratch)
      throws IOException, InterruptedException {
    if (from == 0) {
      addEncounterParameter(url);
    }
    Queue<String> transactions = new ConcurrentLinkedQueue<>();
    for (int first = from; first < to; first += FAMILIES_IN_A_TRANSACTION) {
      Stream<String> entries =
          IntStream.range(first, Math.min(to, first + FAMILIES_IN_A_TRANSACTION))
              .boxed()
              .flatMap(family -> families.recordsOf(family).entrySet().stream())
              .map(record -> ScenarioRequests.entry("PUT", record.getKey(), record.getValue()));
      transactions.add(ScenarioRequests.transaction(entries));
    }
    long start = System.nanoTime();
    ClientThreads.run(
        url,
        Scenario.TRANSACTION.headers(),
        LOADERS,
        connection -> {
          for (String next = transactions.poll(); next != null; next = transactions.poll()) {
            connection.expect(200, "POST", "/fhir", next);
          }
        });
    return (System.nanoTime() - start) / 1e9;
  }

  /** It refreshes its parameters about once a minute, and would not index what came before. */
  private static void addEncounterParameter(URI url) throws IOException, InterruptedException {
    try (Connection connection = new Connection(url)) {
      ScenarioRequests.addEncounterParameter(connection);
      String search = "/fhir/FamilyMemberHistory?encounter=Encounter/none";
      for (int second = 0; connection.send("GET", search, "").status() != 200; second++) {
        if (second == 300) {
          throw new IOException("the peer does not take up the encounter parameter");
        }
        Thread.sleep(1000);
      }
    }
  }
}
