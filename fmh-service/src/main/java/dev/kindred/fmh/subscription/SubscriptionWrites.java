package dev.kindred.fmh.subscription;

import dev.kindred.api.access.CallerRole;
import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Preferences;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.subscription.EventFilter;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.SigningKey;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.api.subscription.SubscriptionIntake;
import dev.kindred.api.subscription.SubscriptionStatus;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Callers;
import dev.kindred.store.access.Mandates;
import dev.kindred.store.access.Reach;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import dev.kindred.store.subscription.DiagnosisFilter;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Creates, updates and deletes subscriptions. The gateway has checked the endpoint, and does so
 * again for each delivery.
 */
@Singleton
class SubscriptionWrites implements InteractionHandlers<Call> {
  /** A person's rights are known only from a token, so they must show one again now and then. */
  private static final Duration LONGEST_FOR_A_PERSON = Duration.ofDays(30);

  private static final int MAX_OF_A_PERSON = 20;
  private static final int MAX_RUNNING = 2000;
  private static final int KEPT_FOR_BACKENDS = 500;

  private record Sent(SubscriptionTerms terms, SigningKey key) {}

  private final Callers callers;
  private final Catalogs catalogs;
  private final Mandates mandates;
  private final KeptReplies kept;
  private final IdSource ids;
  private final Clock clock;

  SubscriptionWrites(
      Callers callers,
      Catalogs catalogs,
      Mandates mandates,
      KeptReplies kept,
      IdSource ids,
      Clock clock) {
    this.callers = callers;
    this.catalogs = catalogs;
    this.mandates = mandates;
    this.kept = kept;
    this.ids = ids;
    this.clock = clock;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.CREATE_SUBSCRIPTION, call -> put(call, ids.next()),
        Interaction.UPDATE_SUBSCRIPTION, call -> put(call, call.route().id()),
        Interaction.DELETE_SUBSCRIPTION, this::delete);
  }

  private Uni<FhirReply> put(Call call, String id) {
    FhirRequest request = call.request();
    List<LogPlace> start =
        request
            .query()
            .single(LogPlace.START)
            .filter(text -> text.matches("-?\\d{1,19}(,-?\\d{1,19}){3}"))
            .map(LogPlace::decode)
            .orElseThrow(
                () ->
                    Refusal.of(
                        404,
                        IssueType.NOT_SUPPORTED,
                        "This service does not take that request; send it to the gateway"));
    mandates.requireFor(request.grant());
    return Offload.parsingAside(
            request.body().length,
            () -> new Sent(SubscriptionIntake.read(request), SigningKey.generate()))
        .chain(
            sent -> {
              EventFilter filter = sent.terms().filter();
              Reach reach =
                  call.needing(callers, RequiredScope.toSearch(filter.types())).caller().reach();
              boolean ofPerson = reach.role() != CallerRole.SYSTEM;
              List<PatientKey> patients = filter.patients(catalogs.current().bases());
              patients.forEach(reach::requireToFollow);
              // One that can no longer run can still be turned off.
              return (sent.terms().isOff()
                      ? Uni.createFrom().voidItem()
                      : requireRunnable(call.session(), filter, patients, reach))
                  .chain(
                      () ->
                          inTransaction(
                              call,
                              session ->
                                  store(
                                      request,
                                      new SubscriptionStore(session, null),
                                      id,
                                      sent,
                                      ofPerson,
                                      start)));
            });
  }

  private Uni<Void> requireRunnable(
      Session session, EventFilter filter, List<PatientKey> patients, Reach reach) {
    return catalogs
        .check()
        .chain(
            checked -> {
              if (!filter.diagnoses().isEmpty()) {
                DiagnosisFilter.require(filter.diagnoses(), checked.generation().catalog(), reach);
              }
              return MergedPatients.refuse(
                  session, patients.stream().map(PatientKey::text).toList(), 422);
            });
  }

  private Uni<FhirReply> inTransaction(Call call, Function<Session, Uni<FhirReply>> write) {
    return kept.once(call.request(), call.caller().trail(), session -> session.transaction(write));
  }

  private Uni<FhirReply> store(
      FhirRequest request,
      SubscriptionStore store,
      String id,
      Sent sent,
      boolean ofPerson,
      List<LogPlace> start) {
    String owner = SubscriptionStore.owner(request.grant());
    return store
        .lock(id)
        .chain(
            before -> {
              // Its endpoint would get what the new caller may see, or its secrets go to a new one.
              if (before
                  .filter(old -> !old.row().path("owner").asText().equals(owner))
                  .isPresent()) {
                throw Refusal.of(
                    403,
                    IssueType.FORBIDDEN,
                    before.get().reference()
                        + " is another caller's; only its creator may update it");
              }
              requireConditions(request, id, before);
              SubscriptionTerms whole =
                  sent.terms()
                      .completed(
                          before.map(Subscription::terms).orElse(null),
                          sent.key(),
                          request.release());
              SubscriptionTerms terms =
                  ofPerson ? whole.endingBy(clock.instant().plus(LONGEST_FOR_A_PERSON)) : whole;
              if (!terms.isOff() && terms.end().filter(clock.instant()::isAfter).isPresent()) {
                throw Refusal.ofElement(
                    422,
                    IssueType.VALUE,
                    "Subscription.end",
                    "found a time that has passed; allowed: a later one, or none");
              }
              return store
                  .counts(owner, id)
                  .invoke(
                      counts ->
                          requireRoom(
                              counts,
                              ofPerson,
                              !terms.isOff()
                                  && before
                                      .filter(old -> old.status() != SubscriptionStatus.OFF)
                                      .isEmpty()))
                  .chain(() -> store.put(id, request.grant(), terms, start))
                  .map(stored -> written(request, before.isPresent() ? 200 : 201, stored));
            });
  }

  private static void requireConditions(
      FhirRequest request, String id, Optional<Subscription> before) {
    HttpConditions.of(request)
        .require(
            SubscriptionTerms.TYPE + "/" + id,
            before
                .map(old -> new TargetState(true, Long.toString(old.version()), old.updated()))
                .orElse(TargetState.ABSENT));
  }

  private static void requireRoom(
      SubscriptionStore.Counts others, boolean ofPerson, boolean starts) {
    if (ofPerson && others.own() >= MAX_OF_A_PERSON) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "This caller has its limit of " + MAX_OF_A_PERSON + " subscriptions; delete one");
    }
    if (starts && others.running() >= MAX_RUNNING - (ofPerson ? KEPT_FOR_BACKENDS : 0)) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The server has its limit of subscriptions that are not off; one subscription can follow many patients");
    }
  }

  private static FhirReply written(FhirRequest request, int status, Subscription stored) {
    FhirReply reply =
        switch (request.preferences().returned()) {
          case MINIMAL -> FhirReply.empty(status);
          case REPRESENTATION -> FhirReply.of(status, stored.resource(request.replyRelease()));
          case OPERATION_OUTCOME -> outcome(status, "Stored " + stored.reference());
        };
    return SubscriptionReads.versioned(reply, stored)
        .withHeader("Location", request.base() + "/" + stored.reference());
  }

  private static FhirReply outcome(int status, String text) {
    return FhirReply.of(
        status,
        OperationOutcome.of(
            List.of(Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, text))));
  }

  private Uni<FhirReply> delete(Call call) {
    FhirRequest request = call.request();
    request.requireOnlyParameters(Set.of());
    String id = call.route().id();
    return inTransaction(
        call,
        session -> {
          SubscriptionStore store =
              SubscriptionStore.of(session, request.grant(), Permission.DELETE);
          return store
              .lock(id)
              .invoke(found -> requireConditions(request, id, found))
              .call(found -> found.map(store::delete).orElseGet(() -> Uni.createFrom().voidItem()))
              .map(
                  found ->
                      request.preferences().returned() == Preferences.Return.OPERATION_OUTCOME
                          ? outcome(
                              200,
                              found
                                  .map(one -> "Deleted " + one.reference())
                                  .orElse("There was nothing to delete"))
                          : FhirReply.empty(204));
        });
  }
}
