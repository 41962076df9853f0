package dev.kindred.store.sql;

import io.smallrye.health.api.AsyncHealthCheck;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** A service is ready while its database answers. */
@Readiness
@ApplicationScoped
public class DatabaseHealth implements AsyncHealthCheck {
  private static final String NAME = "database";

  private final Pool pool;

  DatabaseHealth(Pool pool) {
    this.pool = pool;
  }

  @Override
  public Uni<HealthCheckResponse> call() {
    return pool.withConnection(connection -> connection.query("select 1").execute())
        .map(rows -> HealthCheckResponse.up(NAME))
        .ifNoItem()
        .after(Duration.ofSeconds(3))
        .fail()
        .onFailure()
        .recoverWithItem(() -> HealthCheckResponse.down(NAME));
  }
}
