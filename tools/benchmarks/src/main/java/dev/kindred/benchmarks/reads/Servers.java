package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.harness.Folders;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.PrivatePostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** The three applications on a database of their own. */
final class Servers implements AutoCloseable {
  private final Path folder;
  private final PrivatePostgres postgres;
  private final Applications applications;

  Servers(Installation installation) throws IOException {
    Applications.requireBuilt(installation);
    folder = Files.createTempDirectory("kindred-reads-");
    postgres = PrivatePostgres.start(folder.resolve("postgres"));
    applications = new Applications(installation, postgres.address(), Map.of(), folder);
  }

  /** Waits until all are ready. */
  URI gateway() {
    applications.awaitReady();
    return applications.url(Application.GATEWAY);
  }

  /** The processor time that the applications have used so far, without PostgreSQL's. */
  Duration processorTime() {
    return applications.pids().values().stream()
        .map(
            pid ->
                ProcessHandle.of(pid)
                    .flatMap(handle -> handle.info().totalCpuDuration())
                    .orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Leaves the applications' logs. */
  @Override
  public void close() throws IOException {
    applications.kill();
    postgres.close();
    Folders.delete(folder.resolve("postgres"));
  }
}
