package dev.kindred.benchmarks.contender;

import dev.kindred.benchmarks.harness.Sql;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.launcher.PrivatePostgres;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A PostgreSQL server for one contender. All have the same settings. */
final class ContenderDatabase implements AutoCloseable {
  private static final List<String> SETTINGS =
      List.of("shared_buffers=2GB", "max_wal_size=4GB", "shared_preload_libraries=pg_prewarm");
  private static final int PATIENCE_SECONDS = 300;

  private final Path folder;
  private final PrivatePostgres postgres;

  ContenderDatabase(Path folder, String... settings) {
    this.folder = folder;
    postgres = PrivatePostgres.start(folder);
    restartWith(settings);
  }

  void restartWith(String... settings) {
    postgres.restartWith(Stream.concat(SETTINGS.stream(), Stream.of(settings)).toList());
  }

  /**
   * Waits until a copy's buffers hold what they held after loading, or turns would time the disk.
   */
  void awaitPrewarmed() throws IOException, InterruptedException {
    for (int tries = 0; !Files.readString(log()).contains("successfully prewarmed"); tries++) {
      if (tries == 10 * PATIENCE_SECONDS) {
        throw new IOException("PostgreSQL has not filled its buffers; see " + log());
      }
      Thread.sleep(100);
    }
  }

  DatabaseAddress address() {
    return postgres.address();
  }

  Path log() {
    return folder.resolve("postgres.log");
  }

  String program(String name) {
    return postgres.binaries().resolve(name).toString();
  }

  long pid() throws IOException {
    return Long.parseLong(
        Files.readAllLines(folder.resolve("cluster/postmaster.pid"), StandardCharsets.ISO_8859_1)
            .get(0));
  }

  /** Runs the statements in one session, and returns the first column of all their rows. */
  List<String> run(String... statements) throws IOException {
    return Sql.run(address(), statements);
  }

  @Override
  public void close() {
    postgres.close();
  }
}
