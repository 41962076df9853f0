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
import dev.kindred.fhir.record.StoredType;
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
import dev.kindred.store.records.RecordName;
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
import java.util.Set;
import java.util.function.Function;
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
    return reader
        .start(query.place())
        .chain(
            start ->
                reader
                    .after(query.place().seq(), judged(query.filter()))
                    .chain(
                        read ->
                            byDiagnosis(
                                    read,
                                    query.filter(),
                                    caller,
                                    filter -> filter.select(session, read.events()))
                                .chain(
                                    events ->
                                        reader
                                            .placeAfter(query.place(), read)
                                            .map(reached -> found(start, read, events, reached)))));
  }

  /** The types whose content decides on their events. */
  private Set<StoredType> judged(EventFilter filter) {
    return !filter.diagnoses().isEmpty() && service.types().contains(DiagnosisFilter.TYPE)
        ? Set.of(DiagnosisFilter.TYPE)
        : Set.of();
  }

  private Uni<List<EventReader.Event>> byDiagnosis(
      EventReader.Events read,
      EventFilter filter,
      Caller caller,
      Function<DiagnosisFilter, Uni<List<EventReader.Event>>> use) {
    return read.events().isEmpty() || judged(filter).isEmpty()
        ? Uni.createFrom().item(read.events())
        : catalogs
            .check()
            .chain(
                checked ->
                    use.apply(
                        new DiagnosisFilter(
                            filter.diagnoses(), checked.generation().catalog(), caller.reach())));
  }

  private static FoundEvents found(
      EventReader.Start start,
      EventReader.Events read,
      List<EventReader.Event> events,
      LogPlace reached) {
    // After a clock was set far back, a time that lies ahead would hold up all later events.
    Instant plausible = start.now().plusSeconds(1);
    UnaryOperator<LogEvent> checked =
        event ->
            event.happened().isAfter(plausible)
                ? new LogEvent(event.seq(), event.type(), start.now().minusSeconds(60))
                : event;
    Instant latest =
        read.events().stream()
            .map(event -> checked.apply(event.logged()).happened())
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
    EventFilter filter = query.filter();
    Caller caller = caller(grant, filter, trail);
    EventReader reader = new EventReader(session, caller, filter.types(), memory);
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
    boolean whole = query.content() == Content.FULL_RESOURCE;
    return reader
        .start(query.place())
        .chain(
            () ->
                reader.at(query.listed(), whole ? filter.types() : judged(filter), MAX_SHOWN_BYTES))
        .chain(
            read ->
                byDiagnosis(
                        read,
                        filter,
                        caller,
                        diagnoses -> diagnoses.withRemovals(session, read.events()))
                    .chain(
                        events ->
                            ReleaseLoader.of(
                                request.releases(),
                                () ->
                                    BoundedConversion.forReply(
                                        request,
                                        events.stream()
                                            .mapToLong(event -> event.changed().size())
                                            .sum(),
                                        () ->
                                            new ShownEvents(
                                                foci(request, events, whole), read.upTo())))))
        .call(() -> audit.shown(request, trail));
  }

  private static Map<Long, Notification.Focus> foci(
      FhirRequest request, List<EventReader.Event> events, boolean whole) {
    Map<Long, Notification.Focus> foci = new HashMap<>();
    for (EventReader.Event event : events) {
      RecordName name = event.changed().name();
      Version version = event.changed().version();
      Version shown =
          version == null || whole ? version : new Version(version.stamp(), version.change(), null);
      foci.put(
          event.logged().seq(),
          new Notification.Focus(
              name.reference(),
              version != null && whole ? version.stamp().version() : 0,
              ListChanges.entry(request, new ChangeReader.Changed(name, shown))));
    }
    return foci;
  }

  /** A record that moves to a patient whom the filter does not name is thus removed. */
  private Caller caller(Grant grant, EventFilter filter, AuditTrail trail) {
    Caller caller = callers.of(grant, RequiredScope.toSearch(filter.types()), trail);
    List<PatientKey> named = filter.patients(catalogs.current().bases());
    return named.isEmpty() ? caller : caller.with(caller.reach().following(named));
  }
}
