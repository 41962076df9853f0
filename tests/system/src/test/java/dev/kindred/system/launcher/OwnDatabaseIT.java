package dev.kindred.system.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.launcher.PrivatePostgres;
import dev.kindred.testing.FhirClient;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnDatabaseIT {
  private static final String PASSWORD = "s3cret/@%+${x}$$ \\$,\\";

  @TempDir Path folder;

  @Test
  void recordsGoToTheUsersDatabaseAndThePasswordNowhere() throws Exception {
    try (PrivatePostgres postgres = PrivatePostgres.start(folder.resolve("theirs"));
        Connection connection = connect(postgres.address());
        Statement sql = connection.createStatement()) {
      sql.execute("alter role current_user password '" + PASSWORD + "'");

      try (DeployRun run = start(postgres.address(), "wrong-s3cret")) {
        assertThat(run.refusal())
            .contains("password authentication failed")
            .doesNotContain("s3cret");
      }
      try (DeployRun run = start(postgres.address(), PASSWORD)) {
        FhirClient fhir = run.awaitReady();
        fhir.create(JsonNodeFactory.instance.objectNode().put("resourceType", "Patient"));
        run.expectCleanStopOn("TERM");
        assertThat(run.errors()).isEmpty();
      }

      try (ResultSet count = sql.executeQuery("select count(*) from relatedperson.resource")) {
        assertThat(count.next()).isTrue();
        assertThat(count.getInt(1)).isEqualTo(1);
      }
      assertThat(folder.resolve("data/postgres")).doesNotExist();
      assertThat(folder.resolve("data/logs").toFile().listFiles())
          .hasSize(3)
          .allSatisfy(log -> assertThat(log).content().doesNotContain("s3cret"));
    }
  }

  private DeployRun start(DatabaseAddress address, String password) throws IOException {
    String login = address.user() + ":" + URLEncoder.encode(password, UTF_8).replace("+", "%20");
    return DeployRun.start(
        folder, "--data=data", "--database-url=" + address.url().replace("//", "//" + login + "@"));
  }

  private static Connection connect(DatabaseAddress address) throws Exception {
    return DriverManager.getConnection(address.jdbcUrl(), address.user(), address.password());
  }
}
