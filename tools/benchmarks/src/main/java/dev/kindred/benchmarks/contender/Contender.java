package dev.kindred.benchmarks.contender;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.harness.ClientThreads;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ProcessSample;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.ScenarioRequests;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A product on its own PostgreSQL. Both are suspended but for the time of {@link #awake}. */
public final class Contender {
  public static final String POSTGRES = "PostgreSQL";

  private static final Duration PATIENCE = Duration.ofMinutes(5);

  /** Something to do while the contender runs. */
  public interface Work<T> {
    T run() throws IOException, InterruptedException;
  }

  private final FhirServer product;
  private final SyntheticFamilies families;
  private final Path folder;
  private final ContenderDatabase database;
  private FhirServer.@Nullable Running running;
  private List<Long> suspended = List.of();

  /** The folder holds the logs, and the database in "postgres". */
  Contender(FhirServer product, SyntheticFamilies families, Path folder, String... postgresSettings)
      throws IOException, InterruptedException {
    this.product = product;
    this.families = families;
    this.folder = folder;
    database = new ContenderDatabase(folder.resolve("postgres"), postgresSettings);
    suspend();
  }

  public SyntheticFamilies families() {
    return families;
  }

  public List<String> headers() {
    return product.headers();
  }

  public FhirServer.Running running() {
    return requireNonNull(running);
  }

  private Map<String, Long> pids() {
    return running == null ? Map.of() : running.pids();
  }

  ContenderDatabase database() {
    return database;
  }

  /** Starts the product anew. Returns the seconds from its launch to the first record read. */
  public double restart() throws IOException, InterruptedException {
    return awake(
        () -> {
          stop();
          long start = System.nanoTime();
          launch();
          awaitRecord();
          return (System.nanoTime() - start) / 1e9;
        });
  }

  void launch() throws IOException {
    running = product.start(database.address(), folder);
  }

  void stop() {
    if (running != null) {
      running.kill().run();
      running = null;
    }
  }

  public <T> T awake(Work<T> work) throws IOException, InterruptedException {
    resume();
    try {
      if (running != null) {
        // Timers that fell due meanwhile close idle connections, which no request should meet.
        Thread.sleep(100);
        awaitRecord();
      }
      return work.run();
    } finally {
      suspend();
    }
  }

  private void suspend() throws IOException, InterruptedException {
    List<Long> pids = new ArrayList<>(pids().values());
    pids.add(database.pid());
    Processes.suspend(pids);
    List<Long> backends = Processes.children(database.pid());
    Processes.suspend(backends);
    pids.addAll(backends);
    Collections.reverse(pids);
    suspended = pids;
  }

  private void resume() throws IOException, InterruptedException {
    Processes.resume(suspended);
    suspended = List.of();
  }

  public Connection connect() throws IOException {
    return new Connection(
        running().url(),
        Stream.concat(headers().stream(), Scenario.READ.headers().stream()).toList());
  }

  private void awaitRecord() throws IOException, InterruptedException {
    await(connection -> Scenario.READ.exchange(connection, ScenarioRequests.read(0, 0)));
  }

  /** Tries until it works, less and less often so as to take little from a slow start. */
  void await(ClientThreads.Work attempt) throws IOException, InterruptedException {
    long start = System.nanoTime();
    while (true) {
      try (Connection connection = connect()) {
        attempt.over(connection);
        return;
      } catch (IOException notYet) {
        Duration waited = Duration.ofNanos(System.nanoTime() - start);
        if (waited.compareTo(PATIENCE) > 0
            || pids().values().stream().anyMatch(pid -> ProcessHandle.of(pid).isEmpty())) {
          throw new IOException(
              "no answer (" + notYet.getMessage() + "); the logs are in " + folder, notYet);
        }
        Thread.sleep(5 + waited.toMillis() / 100);
      }
    }
  }

  /** The processor time so far, by process. */
  public Map<String, Double> cpuSeconds() throws IOException {
    Map<String, Double> seconds = new LinkedHashMap<>();
    pids().forEach((name, pid) -> seconds.put(name, Processes.cpuSeconds(pid)));
    long postgres = database.pid();
    seconds.put(
        POSTGRES,
        Processes.children(postgres).stream().mapToDouble(Processes::cpuSeconds).sum()
            + Processes.cpuSeconds(postgres));
    return seconds;
  }

  /** The processor time that the product's JVMs have spent on compiling. */
  public double compilerSeconds() {
    return pids().values().stream().mapToDouble(Processes::compilerSeconds).sum();
  }

  /** The resident MiB of the product's processes, by process. */
  public Map<String, Double> resident() {
    Map<String, Double> mebibytes = new LinkedHashMap<>();
    for (var process : pids().entrySet()) {
      ProcessSample.of(process.getValue())
          .ifPresent(sample -> mebibytes.put(process.getKey(), sample.resident()));
    }
    return mebibytes;
  }

  public void close() throws IOException, InterruptedException {
    resume();
    stop();
    database.close();
  }
}
