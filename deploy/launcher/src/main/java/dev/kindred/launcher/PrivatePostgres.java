package dev.kindred.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A real PostgreSQL server of Kindred's own, on loopback and behind a random password. */
public final class PrivatePostgres implements Server, AutoCloseable {
  /** Replaying the write-ahead log after a crash can take minutes. */
  private static final Duration START_LIMIT = Duration.ofMinutes(10);

  private static final Duration ORPHANS_LIMIT = Duration.ofSeconds(30);
  private static final List<String> SETTINGS =
      List.of(
          "--listen_addresses=" + Ports.LOOPBACK,
          "--unix_socket_directories=",
          "--fsync=on",
          "--synchronous_commit=on",
          "--full_page_writes=on",
          "--max_connections=200",
          "--max_prepared_transactions=200",
          // Statements, their parameters and even the text of an ERROR can quote health data.
          // For log_min_messages, "log" ranks above ERROR and below FATAL.
          "--log_min_messages=log",
          "--log_min_error_statement=panic",
          "--log_error_verbosity=terse",
          "--log_statement=none",
          "--log_parameter_max_length=0");

  private final FolderLock lock;
  private final Cluster cluster;
  private final PostgresBinaries binaries;
  private final PostgresAccount account;
  private final int port = Ports.free();
  private final DatabaseAddress address;
  private volatile Child server;

  private PrivatePostgres(FolderLock lock, Cluster cluster, PostgresLocator locator)
      throws IOException {
    this.lock = lock;
    this.cluster = cluster;
    binaries = locator.choose(cluster);
    account = PostgresAccount.reaching(cluster.home(), binaries);
    cluster.prepare(binaries, account);
    address =
        new DatabaseAddress(
            "postgresql://" + Ports.LOOPBACK + ":" + port + "/" + Cluster.DATABASE,
            Cluster.USER,
            cluster.password());
    server = launch(List.of());
  }

  /** Returns when the server accepts connections. The first start creates the database. */
  public static PrivatePostgres start(Path dataFolder) {
    return start(dataFolder, new PostgresLocator(System.getenv(), System.err::println));
  }

  static PrivatePostgres start(Path dataFolder, PostgresLocator locator) {
    try {
      Path home = PrivateFiles.folder(dataFolder);
      FolderLock lock = FolderLock.acquire(home);
      try {
        return new PrivatePostgres(lock, new Cluster(home), locator);
      } catch (IOException | RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (IOException e) {
      throw LaunchFailure.cannot("prepare PostgreSQL in " + dataFolder, e);
    }
  }

  private Child launch(List<String> overrides) {
    long start = System.nanoTime();
    while (true) {
      LogFile log = cluster.log();
      Child attempt = spawn(log, overrides);
      boolean ready = false;
      try {
        Poll.until(START_LIMIT, () -> !attempt.isAlive() || cluster.isReady(attempt.pid()));
        ready = attempt.isAlive() && cluster.isReady(attempt.pid());
      } finally {
        if (!ready) {
          attempt.stop();
        }
      }
      if (ready) {
        return attempt;
      }
      // The backends of a killed server take a moment to notice and let go.
      if (!log.tail().contains("pre-existing shared memory block")
          || System.nanoTime() - start > ORPHANS_LIMIT.toNanos()) {
        throw log.failure("PostgreSQL did not start");
      }
      Poll.pause(Duration.ofMillis(250));
    }
  }

  private Child spawn(LogFile log, List<String> overrides) {
    try {
      cluster.recover();
    } catch (IOException e) {
      throw LaunchFailure.cannot("recover " + cluster.folder(), e);
    }
    List<String> command = new ArrayList<>();
    command.add(binaries.program("postgres"));
    command.addAll(List.of("-D", cluster.folder().toString(), "-p", Integer.toString(port)));
    command.addAll(SETTINGS);
    overrides.forEach(setting -> command.add("--" + setting));
    return Child.start(log.capture(account.command(command)), Signal.INT);
  }

  /** The login owns the database and may create others, but is no superuser. */
  public DatabaseAddress address() {
    return address;
  }

  /** The folder of the server's programs. A build from Maven has no psql or pg_dump. */
  public Path binaries() {
    return binaries.folder();
  }

  @Override
  public String name() {
    return "PostgreSQL";
  }

  @Override
  public boolean isAlive() {
    return server.isAlive();
  }

  /** Sends SIGKILL to the server and all its backends, as a crash would. */
  public void kill() {
    server.kill();
  }

  /** Shuts the server down cleanly, cutting its clients off. */
  public void stop() {
    server.stop();
  }

  @Override
  public void restart() {
    restartWith(List.of());
  }

  /** Restarts with settings such as {@code work_mem=8MB}, which hold until the next restart. */
  public void restartWith(List<String> overrides) {
    stop();
    server = launch(overrides);
  }

  @Override
  public void close() {
    stop();
    lock.close();
  }
}
