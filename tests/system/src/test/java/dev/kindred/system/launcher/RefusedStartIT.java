package dev.kindred.system.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RefusedStartIT {
  @TempDir Path folder;

  @Test
  void unknownFlag() throws IOException {
    assertThat(refusal("--dta", "data")).contains("\"--dta\"", "--data DIR");
  }

  @Test
  void busyPort() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      int port = taken.getLocalPort();
      try (DeployRun run = new DeployRun(DeployRun.script(), folder, Map.of(), port, "--data=d")) {
        assertThat(run.refusal()).contains("port " + port, "--port");
      }
    }
  }

  @Test
  void someoneElsesFolder() throws IOException {
    Files.writeString(folder.resolve("letter.txt"), "Dear");
    assertThat(refusal("--data", ".")).contains("not a Kindred data folder");
  }

  @Test
  void folderOfAnotherPostgresMajor() throws IOException {
    Path cluster = Files.createDirectories(folder.resolve("data/postgres/cluster"));
    Files.writeString(cluster.resolve("PG_VERSION"), "12\n");
    assertThat(refusal("--data", "data")).contains("made by PostgreSQL 12", "KINDRED_POSTGRES_BIN");
  }

  @Test
  void unreachableDatabase() throws IOException {
    int closed = DeployRun.freePort();
    assertThat(refusal("--data=d", "--database-url=postgres://u:secret@127.0.0.1:" + closed + "/d"))
        .contains("cannot connect", "127.0.0.1:" + closed)
        .doesNotContain("secret");
  }

  @Test
  void applicationThatCannotStartShowsWhy() throws IOException {
    Map<String, String> environment =
        Map.of(Checkout.packaging().optionsVariable(), "-XX:+NoSuchOption");
    try (DeployRun run =
        new DeployRun(DeployRun.script(), folder, environment, DeployRun.freePort(), "--data=d")) {
      assertThat(run.awaitExit()).isEqualTo(1);
      assertThat(run.errors()).contains("fmh-service.log", "NoSuchOption");
      assertThat(folder.resolve("d/postgres/postgres.log")).content().contains("is shut down");
    }
  }

  @Test
  void causeInAJsonLogIsShownAsText() throws IOException {
    Map<String, String> environment = Map.of("KINDRED_DATABASE_CONNECTIONS", "plenty");
    try (DeployRun run =
        new DeployRun(DeployRun.script(), folder, environment, DeployRun.freePort(), "--data=d")) {
      assertThat(run.awaitExit()).isEqualTo(1);
      assertThat(run.errors()).contains("fmh-service.log", "plenty").doesNotContain("{\"");
    }
  }

  private String refusal(String... arguments) throws IOException {
    try (DeployRun run = DeployRun.start(folder, arguments)) {
      return run.refusal();
    }
  }
}
