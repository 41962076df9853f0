package dev.kindred.store.bulk;

import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.FaultMapper;
import dev.kindred.store.sql.DatabaseFaults;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.vertx.core.runtime.context.VertxContextSafetyToggle;
import io.smallrye.common.vertx.VertxContext;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.logging.Logger;

/**
 * What exports and imports do alike: their transactions, their background work and their expiry.
 */
@Singleton
class Jobs {
  private static final Logger LOG = Logger.getLogger(Jobs.class);

  private final Vertx vertx;
  private final Clock clock;
  private final Duration retention;

  Jobs(
      Vertx vertx,
      Clock clock,
      @ConfigProperty(name = "kindred.bulk-retention", defaultValue = "24h") Duration retention) {
    this.vertx = vertx;
    this.clock = clock;
    this.retention = retention;
  }

  static <T> Uni<T> transaction(Supplier<Uni<T>> work) {
    return Uni.createFrom()
        .deferred(() -> Panache.withTransaction(work))
        .onFailure()
        .transform(DatabaseFaults::translate);
  }

  /** Runs work on a context of its own, as Hibernate keeps its session there. */
  void inBackground(Supplier<Uni<Void>> work) {
    Context context = VertxContext.createNewDuplicatedContext(vertx.getOrCreateContext());
    VertxContextSafetyToggle.setContextSafe(context, true);
    context.runOnContext(
        now -> Uni.createFrom().<Void>deferred(work::get).subscribe().with(done -> {}, Jobs::log));
  }

  private static void log(Throwable fault) {
    // DatabaseFaults has logged a database that is away, and the work will be taken up again.
    if (!(fault instanceof Refusal)) {
      LOG.error("Work on an export or an import failed: " + FaultMapper.withoutMessages(fault));
    }
  }

  Instant now() {
    return clock.instant();
  }

  /** Jobs from before this time have expired. */
  Instant oldestKept() {
    return now().minus(retention);
  }

  Instant expiry(Instant started) {
    return started.plus(retention);
  }
}
