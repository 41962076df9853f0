package dev.kindred.gateway.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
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
import java.util.function.Predicate;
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

  /** Runs the part that prepares, and rolls it back if its outcome is not known. */
  public <T> Uni<T> preparing(UUID id, Uni<T> part) {
    return part.onFailure(TransactionCoordinator::isUncertain)
        .recoverWithUni(fault -> rollBack(id).replaceWith(Uni.createFrom().failure(notStored())));
  }

  /** Ends the prepared part as the deciding one ended. */
  public <T> Uni<T> deciding(UUID id, Uni<T> part, Predicate<T> isStored) {
    return part.onItemOrFailure()
        .transformToUni(
            (result, fault) -> {
              if (fault == null) {
                return (isStored.test(result) ? commit(id) : rollBack(id)).replaceWith(result);
              }
              if (!isUncertain(fault)) {
                return rollBack(id).replaceWith(Uni.createFrom().failure(fault));
              }
              return settle(id)
                  .map(committed -> committed ? committedButUnanswered() : notStored())
                  .onFailure()
                  .recoverWithItem(TransactionCoordinator::undecided)
                  .chain(refusal -> Uni.createFrom().failure(refusal));
            });
  }

  private Uni<Void> commit(UUID id) {
    return finish(id, true)
        .onFailure()
        .retry()
        .atMost(2)
        .onFailure()
        .transform(fault -> committedButUnanswered());
  }

  /** If this fails, the sweep finds no decision and rolls back in its place. */
  private Uni<Void> rollBack(UUID id) {
    return finish(id, false).onFailure().recoverWithNull();
  }

  /** Whether the service may have done the work all the same. */
  static boolean isUncertain(Throwable fault) {
    return !(fault instanceof Refusal refusal) || refusal.status() >= 500;
  }

  private static Refusal undecided() {
    return Refusal.unavailable(
        IssueType.TRANSIENT,
        "A service did not answer. The transaction will be stored whole or not at all: look before you send it again");
  }

  private static Refusal notStored() {
    return Refusal.unavailable(
        IssueType.TRANSIENT,
        "A service or its database is unavailable, so the transaction was rolled back and nothing was stored; try again shortly");
  }

  private static Refusal committedButUnanswered() {
    return Refusal.unavailable(
        IssueType.TRANSIENT,
        "The transaction is committed, but a service failed before it answered; all of it shows once that service is back. Do not send it again");
  }

  private Uni<Void> finish(UUID id, boolean commit) {
    return call(
            preparing,
            "POST",
            InternalRoutes.PREPARED + "/" + id + (commit ? "/commit" : "/rollback"))
        .replaceWithVoid();
  }

  /** Learns the decision, or makes it "rollback" if there is none, and carries it out. */
  private Uni<Boolean> settle(UUID id) {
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
