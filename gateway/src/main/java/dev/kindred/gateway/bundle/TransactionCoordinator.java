package dev.kindred.gateway.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Admission;
import dev.kindred.http.Concurrently;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jboss.logging.Logger;

/** Ends the transactions that span both services, also those that a crash left prepared. */
@Singleton
public class TransactionCoordinator {
  private static final Logger LOG = Logger.getLogger(TransactionCoordinator.class);
  private static final Duration SWEEP_EVERY = Duration.ofSeconds(2);

  /** A transaction that is merely slow is safe: its decision's row makes the sweep wait for it. */
  private static final Duration ABANDONED_AFTER = Duration.ofSeconds(5);

  private static final int SWEEPS_PER_FORGETTING = 300;

  private final Service preparing;
  private final Service deciding;
  private final Admission admission;
  private long sweeps;

  TransactionCoordinator(Services services, Admission admission) {
    this.preparing = services.owning(StoredType.PATIENT).forBackgroundWork();
    this.deciding = services.owning(StoredType.FAMILY_MEMBER_HISTORY).forBackgroundWork();
    this.admission = admission;
  }

  Uni<Void> finish(UUID id, boolean commit) {
    return call(
            preparing,
            "POST",
            InternalRoutes.PREPARED + "/" + id + (commit ? "/commit" : "/rollback"))
        .replaceWithVoid();
  }

  /** Learns the decision, or makes it "rollback" if there is none, and carries it out. */
  Uni<Boolean> settle(UUID id) {
    return call(deciding, "POST", InternalRoutes.DECISIONS + "/" + id)
        .map("commit"::equals)
        .call(commit -> finish(id, commit));
  }

  void sweepSoon(@Observes StartupEvent start, Vertx vertx) {
    // A service that is down is simply asked again at the next sweep.
    vertx.setTimer(
        SWEEP_EVERY.toMillis(),
        timer ->
            sweep()
                .onFailure()
                .recoverWithNull()
                .subscribe()
                .with(done -> sweepSoon(start, vertx)));
  }

  private Uni<Void> sweep() {
    return call(preparing, "GET", InternalRoutes.PREPARED + "?millis=" + ABANDONED_AFTER.toMillis())
        .chain(
            listed -> {
              List<UUID> abandoned = listed.lines().map(UUID::fromString).toList();
              if (abandoned.isEmpty() && ++sweeps % SWEEPS_PER_FORGETTING == 0) {
                return call(deciding, "DELETE", InternalRoutes.DECISIONS).replaceWithVoid();
              }
              return Concurrently.inTurn(abandoned, this::settleAbandoned).replaceWithVoid();
            });
  }

  private Uni<Boolean> settleAbandoned(UUID id) {
    return settle(id)
        .invoke(
            commit ->
                LOG.infof(
                    "Finished the abandoned transaction %s by %s",
                    id, commit ? "commit" : "rollback"));
  }

  private Uni<String> call(Service service, String method, String uri) {
    return Uni.createFrom()
        .deferred(
            () -> {
              Admission.Ticket ticket = admission.ticket();
              return service
                  .fetch(new ServiceRequest(method, uri, Map.of(), new byte[0], true, ticket))
                  .map(body -> new String(body, UTF_8))
                  .eventually(ticket::close);
            });
  }
}
