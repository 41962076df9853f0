package dev.kindred.gateway.bundle;

import dev.kindred.api.bundle.ConditionalReference;
import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.internal.PartResult;
import dev.kindred.api.internal.TransactionPart;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.Services;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/** Has the services apply the writes and reads of a transaction, all or none. */
@Singleton
class AtomicWrites {
  private static final int MAX_ROUNDS = 4;

  private final Services services;
  private final TransactionCoordinator coordinator;

  AtomicWrites(Services services, TransactionCoordinator coordinator) {
    this.services = services;
    this.coordinator = coordinator;
  }

  /** The links and the response entries of both services. */
  Uni<PartResult> apply(
      FhirRequest origin,
      List<RequestBundle.ValidEntry> entries,
      Collection<ConditionalReference> references) {
    Service deciding = services.owning(StoredType.FAMILY_MEMBER_HISTORY);
    ServiceEntries histories = new ServiceEntries(deciding);
    ServiceEntries people = new ServiceEntries(services.owning(StoredType.PATIENT));
    Function<StoredType, ServiceEntries> shareOf =
        type -> services.owning(type).equals(deciding) ? histories : people;
    entries.forEach(entry -> shareOf.apply(entry.entry().request().route().type()).add(entry));
    references.forEach(reference -> shareOf.apply(reference.type()).add(reference));
    // The share that commits goes last. When both write, the order is always the same, so that no
    // two transactions can wait for each other across the databases.
    return histories.writes()
        ? round(origin, people, histories, histories.expected(), 1)
        : round(origin, histories, people, people.expected(), 1);
  }

  private Uni<PartResult> round(
      FhirRequest origin,
      ServiceEntries first,
      ServiceEntries last,
      Map<String, String> linksOfLast,
      int number) {
    if (number > MAX_ROUNDS) {
      throw Refusal.of(
          409,
          IssueType.CONFLICT,
          "The records that the transaction's searches match kept changing; nothing was stored");
    }
    UUID id = UUID.randomUUID();
    Map<String, String> assumed = first.needed(linksOfLast);
    return runFirst(origin, first, last, assumed, id)
        .chain(
            early -> {
              if (early.replayed()) {
                return replay(origin, last, id).map(kept -> joinedReplays(early, kept));
              }
              Function<PartResult, Uni<? extends PartResult>> joinOrRepeat =
                  late ->
                      late.stored()
                          ? Uni.createFrom().item(joined(early, late))
                          : round(origin, first, last, late.links(), number + 1);
              return runLast(origin, last, early, assumed, first.writes(), id).chain(joinOrRepeat);
            });
  }

  private Uni<PartResult> runFirst(
      FhirRequest origin,
      ServiceEntries first,
      ServiceEntries last,
      Map<String, String> assumed,
      UUID id) {
    boolean twoPhases = first.writes();
    var ending = twoPhases ? TransactionPart.Ending.PREPARE : TransactionPart.Ending.COMMIT;
    Uni<PartResult> early = first.run(origin, assumed, Map.of(), ending, id);
    return (twoPhases ? coordinator.preparing(id, early) : early)
        .onFailure(
            fault ->
                !TransactionCoordinator.isUncertain(fault)
                    && !first.hasEntries()
                    && last.writes()
                    && IdempotencyKey.ofGateway(origin).isPresent())
        // A search that the first attempt resolved may fail by now, and must not refuse a retry.
        .recoverWithUni(fault -> replayOrFail(origin, last, id, fault));
  }

  private Uni<PartResult> runLast(
      FhirRequest origin,
      ServiceEntries last,
      PartResult early,
      Map<String, String> assumed,
      boolean twoPhases,
      UUID id) {
    var ending = twoPhases ? TransactionPart.Ending.DECIDE : TransactionPart.Ending.COMMIT;
    Uni<PartResult> late = last.run(origin, last.needed(early.links()), assumed, ending, id);
    return twoPhases ? coordinator.deciding(id, late, PartResult::stored) : late;
  }

  private static Uni<PartResult> replay(FhirRequest origin, ServiceEntries share, UUID id) {
    return share.run(origin, Map.of(), Map.of(), TransactionPart.Ending.REPLAY, id);
  }

  private static Uni<PartResult> replayOrFail(
      FhirRequest origin, ServiceEntries share, UUID id, Throwable fault) {
    return replay(origin, share, id)
        .chain(
            kept -> kept.stored() ? Uni.createFrom().item(kept) : Uni.createFrom().failure(fault));
  }

  private static PartResult joinedReplays(PartResult early, PartResult late) {
    if (!late.stored()) {
      throw IdempotencyKey.halfKnown();
    }
    return joined(early, late);
  }

  private static PartResult joined(PartResult early, PartResult late) {
    Map<Integer, byte[]> entries = new HashMap<>(early.entries());
    entries.putAll(late.entries());
    Map<String, String> links = new HashMap<>(early.links());
    links.putAll(late.links());
    return new PartResult(true, links, entries, late.replayed());
  }
}
