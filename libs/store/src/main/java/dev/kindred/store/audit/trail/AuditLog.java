package dev.kindred.store.audit.trail;

import dev.kindred.api.access.Activity;
import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.RefusalCounts;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HangUp;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.RefusalLog;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Records reads and refusals. A write's entry is made by the write's own SQL. */
@Singleton
public class AuditLog implements RefusalLog {
  private final Session session;
  private final GroupCommit groups;
  private final boolean auditsReads;

  AuditLog(
      Pool pool,
      @ConfigProperty(name = "kindred.audit-reads", defaultValue = "true") boolean auditsReads) {
    this.session = new Session(pool);
    this.groups = new GroupCommit(session);
    this.auditsReads = auditsReads;
  }

  @Override
  public Uni<Void> add(AuditEntry refusal, MemoryClaim memory) {
    return add(refusal);
  }

  public Uni<Void> add(AuditEntry refusal) {
    return groups.add(List.of(refusal));
  }

  @Override
  public Uni<Void> count(RefusalCounts withoutToken) {
    return AuditRows.count(session, withoutToken);
  }

  /**
   * Holds a reply back until its entries are committed. A read whose entry fails is not answered.
   */
  public Uni<FhirReply> around(
      FhirRequest request, AuditTrail trail, Supplier<Uni<FhirReply>> interaction) {
    return Uni.createFrom()
        .<FhirReply>deferred(interaction::get)
        .onFailure(Refusal.class)
        .call(refusal -> refused(request, trail, refusal.status()).onFailure().recoverWithNull())
        .call(() -> shown(request, trail));
  }

  /** Records the reads so far. */
  public Uni<Void> shown(FhirRequest request, AuditTrail trail) {
    return request.delivery().isTrial() ? Uni.createFrom().voidItem() : reads(trail, groups::add);
  }

  /** Records the reads so far within the transaction that made them. */
  public Uni<Void> readsWithin(Session transaction, AuditTrail trail) {
    return reads(trail, entries -> AuditRows.insert(transaction, entries));
  }

  /** Records what a transaction does beyond its writes. */
  public static Uni<Void> within(Session transaction, List<AuditEntry> entries) {
    return AuditRows.insert(transaction, entries);
  }

  private Uni<Void> reads(AuditTrail trail, Function<List<AuditEntry>, Uni<Void>> writer) {
    List<AuditEntry> entries = auditsReads ? trail.takeReads() : List.of();
    return entries.isEmpty() ? Uni.createFrom().voidItem() : writer.apply(entries);
  }

  private Uni<Void> refused(FhirRequest request, AuditTrail trail, int status) {
    if (status == HangUp.STATUS) {
      // Nothing was refused, and what was read until then is recorded.
      return shown(request, trail);
    }
    // A trial's 404 does not end its transaction, so the real search meets it again.
    if (!isRecorded(request, trail, status) || (status == 404 && request.delivery().isTrial())) {
      return Uni.createFrom().voidItem();
    }
    List<AuditEntry> aims =
        trail.aims().isEmpty()
            ? List.of(
                AuditEntry.refusal(
                    request.grant().agent(), request.route(), request.query(), status))
            : trail.aims();
    return groups.add(aims.stream().map(aim -> aim.refused(trail.activity(), status)).toList());
  }

  private boolean isRecorded(FhirRequest request, AuditTrail trail, int status) {
    Interaction interaction = request.route().interaction();
    boolean onRecords =
        !interaction.isOnDefinitions()
            && !interaction.isOnAudit()
            && !interaction.isOnSubscriptions()
            && (trail.activity() != Activity.OPERATION || interaction.isOnInstance());
    // A record beyond a token's reach is refused as one that does not exist.
    boolean mayBeHidden = status == 404 && request.grant().mayMissRecords();

    return status == 403
        || (status < 500
            && onRecords
            && (auditsReads || mayBeHidden || !trail.activity().onlyReads()));
  }
}
