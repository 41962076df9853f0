package dev.kindred.store.subscription;

import dev.kindred.api.access.Activity;
import dev.kindred.api.access.Grant;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.internal.EventQuery;
import dev.kindred.api.internal.FoundEvents;
import dev.kindred.api.internal.ShownEvents;
import dev.kindred.api.rest.Delivery;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.Route;
import dev.kindred.api.subscription.Content;
import dev.kindred.api.subscription.EventFilter;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.Notification;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.ReleaseLoader;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Callers;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.changes.ListChanges;
import dev.kindred.store.records.ChangeReader;
import dev.kindred.store.records.EventReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Finds and shows a subscription's events, as far as its creator or a client may see them now. */
@Singleton
class ListEvents {
  /** From one service, so that a notification stays below the limit of common web servers. */
  private static final int MAX_SHOWN_BYTES = 256 << 10;

  private final Callers callers;
  private final Catalogs catalogs;
  private final AuditLog audit;
  private final ServiceDefinition service;
  private final Session session;

  ListEvents(
      Callers callers, Catalogs catalogs, AuditLog audit, ServiceDefinition service, Pool pool) {
    this.callers = callers;
    this.catalogs = catalogs;
    this.audit = audit;
    this.service = service;
    this.session = new Session(pool);
  }

  /** No record leaves the service here, so nothing is audited. */
  Uni<FoundEvents> find(Grant grant, EventQuery query, MemoryClaim memory) {
    Caller caller = caller(grant, query.filter(), AuditTrail.NONE);
    EventReader reader = new EventReader(session, caller, query.filter().types(), memory);
    boolean byDiagnosis =
        !query.filter().diagnoses().isEmpty() && service.types().contains(DiagnosisFilter.TYPE);
    return reader
        .start(query.place())
        .chain(
            start ->
                reader
                    .after(
                        query.place().seq(), byDiagnosis ? Set.of(DiagnosisFilter.TYPE) : Set.of())
                    .chain(
                        read ->
                            (byDiagnosis
                                    ? diagnosed(read.events(), query.filter(), caller)
                                    : Uni.createFrom().item(read.events()))
                                .chain(
                                    events ->
                                        reader
                                            .placeAfter(query.place(), read)
                                            .map(reached -> found(start, read, events, reached)))));
  }

  private Uni<List<EventReader.Event>> diagnosed(
      List<EventReader.Event> events, EventFilter filter, Caller caller) {
    return events.isEmpty()
        ? Uni.createFrom().item(events)
        : catalogs
            .check()
            .chain(
                checked ->
                    new DiagnosisFilter(
                            filter.diagnoses(), checked.generation().catalog(), caller.reach())
                        .apply(session, events));
  }

  private static FoundEvents found(
      EventReader.Start start,
      EventReader.Events read,
      List<EventReader.Event> events,
      LogPlace reached) {
    // After a clock was set back, a version's time may lie far ahead, and would hold up all others.
    Instant plausible = start.now().plusSeconds(1);
    UnaryOperator<LogEvent> checked =
        event ->
            event.happened() != null && event.happened().isAfter(plausible)
                ? new LogEvent(event.seq(), event.type(), null)
                : event;
    Instant latest =
        read.events().stream()
            .map(event -> checked.apply(event.logged()).happened())
            .filter(Objects::nonNull)
            .max(Comparator.naturalOrder())
            .orElse(Instant.EPOCH);
    return new FoundEvents(
        events.stream().map(event -> checked.apply(event.logged())).toList(),
        reached,
        read.more(),
        read.more() && latest.isBefore(start.now()) ? latest : start.now(),
        start.families());
  }

  Uni<ShownEvents> show(Grant grant, EventQuery query, MemoryClaim memory) {
    AuditTrail trail = new AuditTrail(grant.agent(), Activity.EVENTS);
    EventReader reader =
        new EventReader(
            session, caller(grant, query.filter(), trail), query.filter().types(), memory);
    FhirRequest request =
        new FhirRequest(
            Route.of("GET", Interaction.CHANGES_OF_ALL.template()),
            Query.EMPTY,
            Map.of(),
            new byte[0],
            query.base(),
            Releases.at(query.release()),
            grant,
            memory,
            Delivery.CERTAIN,
            Budget.ofRequest());
    return reader
        .start(query.place())
        .chain(
            () ->
                reader.at(
                    query.listed(), query.content() == Content.FULL_RESOURCE, MAX_SHOWN_BYTES))
        .chain(
            read ->
                ReleaseLoader.of(
                    request.releases(),
                    () ->
                        BoundedConversion.forReply(
                            request,
                            read.events().stream().mapToLong(event -> event.changed().size()).sum(),
                            () -> shown(request, read))))
        .call(() -> audit.shown(request, trail));
  }

  private static ShownEvents shown(FhirRequest request, EventReader.Events read) {
    Map<Long, Notification.Focus> foci = new HashMap<>();
    for (EventReader.Event event : read.events()) {
      ChangeReader.Changed changed = event.changed();
      Version version = changed.version();
      foci.put(
          event.logged().seq(),
          new Notification.Focus(
              changed.name().reference(),
              version == null || version.body() == null ? 0 : version.stamp().version(),
              ListChanges.entry(request, changed)));
    }
    return new ShownEvents(foci, read.upTo());
  }

  /** A record that moves to a patient whom the filter does not name is thus removed. */
  private Caller caller(Grant grant, EventFilter filter, AuditTrail trail) {
    Caller caller = callers.of(grant, RequiredScope.toSearch(filter.types()), trail);
    List<PatientKey> named = filter.patients(catalogs.current().bases());
    return named.isEmpty() ? caller : caller.with(caller.reach().onlyOf(named));
  }
}
