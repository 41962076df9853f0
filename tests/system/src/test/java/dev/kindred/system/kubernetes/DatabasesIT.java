package dev.kindred.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.kindred.launcher.Application;
import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The settings of each PostgreSQL that Kindred's files describe, and how the services find it. */
class DatabasesIT {
  /** Flyway's, while a service starts. */
  private static final int MIGRATION_CONNECTIONS = 2;

  /** For PostgreSQL's superusers, backups and monitoring. */
  private static final int SPARE_CONNECTIONS = 10;

  @ParameterizedTest
  @ValueSource(strings = {"trial", "production"})
  void theMostReplicasFitTheDatabaseEvenDuringARollout(String name) {
    Overlay overlay = Overlay.named(name);
    int needed = SPARE_CONNECTIONS;
    for (Application service :
        List.of(Application.FMH_SERVICE, Application.RELATEDPERSON_SERVICE)) {
      ObjectNode deployment = overlay.deployment(service);
      int replicas =
          overlay
              .one("HorizontalPodAutoscaler", Overlay.nameOf(deployment))
              .at("/spec/maxReplicas")
              .asInt();
      int pool =
          Integer.parseInt(overlay.environment(deployment).get("KINDRED_DATABASE_CONNECTIONS"));
      // Every old pod may still be draining when the last new one is up.
      needed += 2 * replicas * (pool + MIGRATION_CONNECTIONS);
    }

    assertThat(Integer.parseInt(settings(name).get("max_connections")))
        .isGreaterThanOrEqualTo(needed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"trial", "production", "compose"})
  void transactionsCanBePreparedAndRowsStayOutOfTheLog(String name) {
    Map<String, String> settings = settings(name);

    assertThat(Integer.parseInt(settings.get("max_prepared_transactions"))).isPositive();
    assertThat(settings)
        .containsEntry("log_min_messages", "log")
        .containsEntry("log_min_error_statement", "panic")
        .containsEntry("log_error_verbosity", "terse")
        .containsEntry("log_statement", "none")
        .containsEntry("log_parameter_max_length", "0");
  }

  @Test
  void theTrialsServicesLogInToItsDatabase() {
    Overlay trial = Overlay.named("trial");
    Map<String, String> service = trial.environment(trial.deployment(Application.FMH_SERVICE));
    URI url = URI.create(service.get("KINDRED_DATABASE_URL"));

    assertThat(trial.environment(trial.behind(url.getHost(), "" + url.getPort(), "postgresql")))
        .containsEntry("POSTGRES_DB", url.getPath().substring(1))
        .containsEntry("POSTGRES_USER", service.get("KINDRED_DATABASE_USER"))
        .containsEntry("POSTGRES_PASSWORD", service.get("KINDRED_DATABASE_PASSWORD"));
  }

  @Test
  void productionUsesTheNamesThatCloudNativePgDerivesFromTheClusters() {
    Overlay production = Overlay.named("production");
    ObjectNode cluster = production.all("Cluster").get(0);
    String name = Overlay.nameOf(cluster);
    String database = cluster.at("/spec/bootstrap/initdb/database").asText();
    ObjectNode service = production.deployment(Application.FMH_SERVICE);

    assertThat(production.environment(service))
        .containsEntry(
            "KINDRED_DATABASE_URL",
            "postgresql://" + name + "-rw:5432/" + database + "?sslmode=verify-full")
        .containsEntry("KINDRED_DATABASE_USER", "secret:" + name + "-app/username")
        .containsEntry("KINDRED_DATABASE_PASSWORD", "secret:" + name + "-app/password");
    assertThat(service.findValuesAsText("secretName")).containsExactly(name + "-ca");
  }

  /** So what {@link ProcessesIT} shows for the one holds for the other. */
  @Test
  void aManagedDatabaseChangesNothingInAPodButTheHost() {
    Overlay production = Overlay.named("production");
    Overlay managed = Overlay.named("production-managed");
    for (Application application : Application.values()) {
      ObjectNode deployment = managed.deployment(application);
      Map<String, String> environment = managed.environment(deployment);
      String host = URI.create(environment.get("KINDRED_DATABASE_URL")).getHost();
      environment.replaceAll((variable, value) -> value.replace(host, "kindred-database-rw"));

      assertThat(environment).isEqualTo(production.environment(production.deployment(application)));
      assertThat(Overlay.pod(deployment).path("volumes"))
          .isEqualTo(Overlay.pod(production.deployment(application)).path("volumes"));
    }
  }

  private static Map<String, String> settings(String name) {
    return switch (name) {
      case "production" ->
          Overlay.named(name)
              .all("Cluster")
              .get(0)
              .at("/spec/postgresql/parameters")
              .propertyStream()
              .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().asText()));
      case "trial" ->
          flags(Overlay.container(Overlay.named(name).all("StatefulSet").get(0)).path("args"));
      default -> flags(compose().at("/services/database/command"));
    };
  }

  private static Map<String, String> flags(JsonNode arguments) {
    return arguments
        .valueStream()
        .map(argument -> argument.asText().substring("--".length()).split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }

  private static JsonNode compose() {
    try {
      return new YAMLMapper().readTree(Checkout.root().resolve("deploy/compose.yaml").toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
