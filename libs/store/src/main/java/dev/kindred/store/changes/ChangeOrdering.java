package dev.kindred.store.changes;

import dev.kindred.store.records.ChangeLog;
import dev.kindred.store.sql.Session;
import io.quarkus.runtime.StartupEvent;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;

/** Keeps the change log up to date while nobody reads it, so that no reader meets a backlog. */
@Singleton
class ChangeOrdering {
  private static final Duration EVERY = Duration.ofSeconds(1);

  private final Session session;

  ChangeOrdering(Pool pool) {
    this.session = new Session(pool);
  }

  void soon(@Observes StartupEvent start, Vertx vertx) {
    vertx.setTimer(
        EVERY.toMillis(),
        timer ->
            ChangeLog.placeAll(session)
                .onFailure()
                .recoverWithNull()
                .subscribe()
                .with(done -> soon(start, vertx)));
  }
}
