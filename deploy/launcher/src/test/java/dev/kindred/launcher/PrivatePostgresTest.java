package dev.kindred.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrivatePostgresTest {
  // Only its owner may enter a JUnit folder, which is the hard case when the tests run as root.
  @TempDir static Path temporary;
  private static Path home;
  private static PrivatePostgres postgres;

  @BeforeAll
  static void startOverAnInterruptedFirstStart() throws IOException {
    home = temporary.resolve("with spaces");
    Files.writeString(Files.createDirectories(home.resolve("draft-1")).resolve("PG_VERSION"), "1");
    postgres = PrivatePostgres.start(home);
  }

  @AfterAll
  static void stop() {
    postgres.close();
  }

  @Test
  void halfMadeClusterIsCleared() {
    assertThat(home.resolve("draft-1")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "fsync, on",
    "synchronous_commit, on",
    "listen_addresses, 127.0.0.1",
    "server_encoding, UTF8",
    "max_prepared_transactions, 200",
    "is_superuser, off"
  })
  void isDurableAndPrivate(String setting, String value) throws SQLException {
    assertThat(query(postgres.address(), "show " + setting)).isEqualTo(value);
  }

  @Test
  void onlyThePasswordLetsIn() throws IOException {
    DatabaseAddress right = postgres.address();
    assertThatThrownBy(() -> query(new DatabaseAddress(right.url(), right.user(), "x"), "select 1"))
        .hasMessageContaining("password authentication failed");
    assertThatThrownBy(
            () -> query(new DatabaseAddress(right.url(), "postgres", right.password()), "select 1"))
        .hasMessageContaining("no pg_hba.conf entry");
    assertThat(permissions(home.resolve("password"))).isEqualTo("rw-------");
    assertThat(permissions(temporary)).isEqualTo("rwx------");
    assertThat(right.toString()).doesNotContain(right.password());
  }

  @Test
  void logHoldsNoDataAndNoPassword() {
    assertThatThrownBy(() -> query(postgres.address(), "select 'diabetes'::int"))
        .hasMessageContaining("diabetes");
    assertThat(home.resolve("postgres.log"))
        .content()
        .contains("ready to accept connections")
        .doesNotContain("diabetes", postgres.address().password());
  }

  @Test
  void committedRowSurvivesKill() throws SQLException {
    query(postgres.address(), "create table survivor as select 42 as n");
    postgres.kill();
    assertThatThrownBy(() -> query(postgres.address(), "select 1"))
        .isInstanceOf(SQLException.class);
    postgres.restart();
    assertThat(query(postgres.address(), "select n from survivor")).isEqualTo("42");
  }

  @Test
  void restartsWhenOnlyThePostmasterWasKilled() throws Exception {
    long pid = Long.parseLong(Files.readAllLines(home.resolve("cluster/postmaster.pid")).get(0));
    ProcessHandle.of(pid).orElseThrow().destroyForcibly();
    await().until(() -> !postgres.isAlive());
    postgres.restart();
    assertThat(query(postgres.address(), "select 1")).isEqualTo("1");
  }

  @Test
  void processThatReusedThePidIsLeftAlone() throws Exception {
    postgres.stop();
    Process unrelated = new ProcessBuilder("cat").start();
    try {
      Files.writeString(home.resolve("cluster/postmaster.pid"), unrelated.pid() + "\n");
      postgres.restart();
      assertThat(unrelated.isAlive()).isTrue();
      assertThat(query(postgres.address(), "select 1")).isEqualTo("1");
    } finally {
      unrelated.destroy();
    }
  }

  @Test
  void folderInUseIsRefused() {
    assertThatThrownBy(() -> PrivatePostgres.start(home)).hasMessageContaining("is in use");
    assertThat(postgres.isAlive()).isTrue();
  }

  @Test
  void folderOfAnotherMajorIsRefused(@TempDir Path old) throws IOException {
    Files.writeString(Files.createDirectory(old.resolve("cluster")).resolve("PG_VERSION"), "9.6\n");
    assertThatThrownBy(() -> PrivatePostgres.start(old))
        .hasMessageContaining("was made by PostgreSQL 9")
        .hasMessageNotContaining("\n");
  }

  @Test
  void buildFromMavenRuns(@TempDir Path folder) throws SQLException {
    Map<String, String> environment = new HashMap<>(System.getenv());
    environment.put("KINDRED_POSTGRES_BIN", "maven");
    environment.put("XDG_CACHE_HOME", folder.resolve("the cache").toString());
    List<String> notices = new ArrayList<>();
    PostgresLocator locator = new PostgresLocator(environment, notices::add);
    try (PrivatePostgres fetched = PrivatePostgres.start(folder.resolve("data"), locator)) {
      assertThat(query(fetched.address(), "show server_version")).startsWith("17.");
      assertThat(locator.choose(new Cluster(folder.resolve("data"))).folder())
          .isEqualTo(fetched.binaries())
          .startsWith(folder);
    }
    assertThat(notices).singleElement().asString().startsWith("fetching PostgreSQL");
  }

  private static String permissions(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  private static String query(DatabaseAddress address, String sql) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection(address.jdbcUrl(), address.user(), address.password());
        Statement statement = connection.createStatement()) {
      return statement.execute(sql) && statement.getResultSet().next()
          ? statement.getResultSet().getString(1)
          : "";
    }
  }
}
