package dev.kindred.store.idempotency;

import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.AsyncLoops;
import dev.kindred.http.Offload;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.sql.Session;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Carries out a write with an Idempotency-Key once, and keeps its reply in the write's transaction.
 */
@Singleton
public class KeptReplies {
  private static final Duration SWEEP_EVERY = Duration.ofMinutes(1);
  private static final String SWEEP =
      "delete from kept_reply where ctid = any (array(select ctid from kept_reply where expires < now() limit 1000 for update skip locked))";

  /** The refusals that a batch's other entries can cause or lift, and so differ in a second run. */
  private static final Set<Integer> ORDER_DEPENDENT = Set.of(404, 410, 412);

  private final Session pool;
  private final Duration retention;

  KeptReplies(
      Pool pool,
      @ConfigProperty(name = "kindred.idempotency-retention", defaultValue = "24h")
          Duration retention) {
    this.pool = new Session(pool);
    this.retention = retention;
  }

  void sweep(@Observes StartupEvent start, Vertx vertx) {
    vertx.setPeriodic(
        SWEEP_EVERY.toMillis(),
        timer ->
            AsyncLoops.whilst(
                    () -> pool.query(SWEEP, Tuple.tuple()).map(rows -> rows.rowCount() > 0))
                .onFailure()
                .recoverWithNull()
                .subscribe()
                .with(done -> {}));
  }

  /** The claim on a request's key, if it has one. */
  public Uni<Optional<IdempotencyClaim>> claimOf(FhirRequest request, AuditTrail trail) {
    if (request.header(IdempotencyKey.HEADER).isEmpty()) {
      return Uni.createFrom().item(Optional.empty());
    }
    return Offload.bySize(
        request.body().length,
        () ->
            Optional.of(
                new IdempotencyClaim(
                    IdempotencyKey.ofGateway(request)
                        .orElseGet(() -> IdempotencyKey.ofClient(request)),
                    request,
                    trail,
                    retention)));
  }

  /** Without a key this only runs the write; with one, it gives the write a transaction. */
  public Uni<FhirReply> once(
      FhirRequest request, AuditTrail trail, Function<Session, Uni<FhirReply>> write) {
    if (request.header(IdempotencyKey.HEADER).isEmpty()) {
      return write.apply(pool);
    }
    return claimOf(request, trail)
        .map(Optional::orElseThrow)
        .chain(
            claim ->
                once(claim, write)
                    .onFailure(Refusal.class)
                    .call(refusal -> keepIfOrderDependent(claim, refusal)));
  }

  private Uni<?> keepIfOrderDependent(IdempotencyClaim claim, Refusal refusal) {
    if (!claim.isOfEntry() || !ORDER_DEPENDENT.contains(refusal.status())) {
      return Uni.createFrom().voidItem();
    }
    return once(claim, session -> Uni.createFrom().item(FhirReply.of(refusal)))
        .onFailure()
        .recoverWithNull();
  }

  private Uni<FhirReply> once(IdempotencyClaim claim, Function<Session, Uni<FhirReply>> write) {
    return pool.transaction(
        session -> claim.once(IdempotencyClaim.in(session), () -> write.apply(session)));
  }

  /** Whether the request's key is known here from another request. */
  public Uni<Boolean> isTaken(FhirRequest request) {
    IdempotencyKey key = IdempotencyKey.ofGateway(request).orElseThrow();
    return pool.query(
            "select key_is_taken($1, $2)", Tuple.of(key.of(request.grant()), key.fingerprint()))
        .map(rows -> rows.iterator().next().getBoolean(0));
  }
}
