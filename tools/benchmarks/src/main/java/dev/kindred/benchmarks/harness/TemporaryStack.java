package dev.kindred.benchmarks.harness;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.PrivatePostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.commons.io.FileUtils;

/** The three applications on a database of their own. */
public final class TemporaryStack implements AutoCloseable {
  private final Path folder;
  private final PrivatePostgres postgres;
  private final Applications applications;

  public TemporaryStack(Installation installation, Map<String, String> settings)
      throws IOException {
    Applications.requireBuilt(installation);
    folder = Files.createTempDirectory("kindred-benchmark-");
    ProgressLog.say("starting; the logs are in " + folder);
    postgres = PrivatePostgres.start(folder.resolve("postgres"));
    applications = new Applications(installation, postgres.address(), settings, folder);
  }

  /** Waits until all are ready. */
  public URI gateway() {
    applications.awaitReady();
    return applications.url(Application.GATEWAY);
  }

  public void sql(String... statements) throws IOException {
    Sql.run(postgres.address(), statements);
  }

  public Map<Application, ApplicationProcess> processes() {
    return applications.processes();
  }

  /** The processor time that the applications have used so far, without PostgreSQL's. */
  public Duration processorTime() {
    return processes().values().stream()
        .map(process -> ProcessHandle.of(process.pid()).orElseThrow())
        .map(process -> process.info().totalCpuDuration().orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Leaves the applications' logs. */
  @Override
  public void close() throws IOException {
    applications.kill();
    postgres.close();
    FileUtils.deleteDirectory(folder.resolve("postgres").toFile());
  }
}
