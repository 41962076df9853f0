package dev.kindred.store.subscription;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.IndexValues;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Reach;
import dev.kindred.store.records.EventReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.sql.JsonPath;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps the events of histories that have a diagnosis, or had it before the change. Only current
 * versions have index values, so those of both are worked out here.
 */
public final class DiagnosisFilter {
  static final StoredType TYPE = StoredType.FAMILY_MEMBER_HISTORY;

  private static final String MATCHING =
      "select seq from unnest($2::bigint[], $3::text[]) versions (seq, vals) where fits($1, vals::jsonb, '', '')";

  private final SearchCatalog catalog;
  private final String predicate;

  DiagnosisFilter(Query diagnoses, SearchCatalog catalog, Reach reach) {
    this.catalog = catalog;
    this.predicate = JsonPath.predicate(require(diagnoses, catalog, reach).criteria());
  }

  /** Refuses a search that is faulty, or that would tell of records beyond the reach. */
  public static Search require(Query diagnoses, SearchCatalog catalog, Reach reach) {
    if (reach.filters().toRead(TYPE) != null) {
      throw Refusal.of(
          403,
          IssueType.FORBIDDEN,
          "A subscription by diagnosis needs a scope on FamilyMemberHistory that has no query");
    }
    return Search.ofCondition(catalog, TYPE, diagnoses, Release.R5);
  }

  /**
   * A removal that cannot be judged, as its record is erased or hidden, is kept: copies must go.
   */
  Uni<List<EventReader.Event>> select(Session session, List<EventReader.Event> events) {
    return matching(session, events)
        .map(
            matching ->
                events.stream()
                    .filter(
                        event -> matching.contains(event.logged().seq()) || bodies(event).isEmpty())
                    .toList());
  }

  /** For events without their earlier versions: a history that has lost the diagnosis leaves. */
  Uni<List<EventReader.Event>> withRemovals(Session session, List<EventReader.Event> events) {
    return matching(session, events)
        .map(
            matching ->
                events.stream()
                    .map(
                        event ->
                            matching.contains(event.logged().seq()) || bodies(event).isEmpty()
                                ? event
                                : event.asRemoval())
                    .toList());
  }

  private Uni<Set<Long>> matching(Session session, List<EventReader.Event> events) {
    List<Long> seqs = new ArrayList<>();
    List<byte[]> bodies = new ArrayList<>();
    for (EventReader.Event event : events) {
      for (byte[] body : bodies(event)) {
        seqs.add(event.logged().seq());
        bodies.add(body);
      }
    }
    return Offload.parsingAside(
            bodies.stream().mapToLong(body -> body.length).max().orElse(0),
            () -> bodies.stream().map(this::values).toArray(String[]::new))
        .chain(
            values ->
                session.query(MATCHING, Tuple.of(predicate, seqs.toArray(Long[]::new), values)))
        .map(rows -> rows.stream().map(row -> row.getLong(0)).collect(Collectors.toSet()));
  }

  private static List<byte[]> bodies(EventReader.Event event) {
    Version version = event.changed().version();
    return event.logged().type() != TYPE
        ? List.of()
        : Stream.concat(
                Stream.ofNullable(version == null ? null : version.body()),
                Stream.ofNullable(event.before()))
            .toList();
  }

  private String values(byte[] body) {
    ObjectNode resource =
        JsonReader.readTrusted(StoredBody.r5(body)).put("resourceType", TYPE.fhirName());
    return IndexValues.of(
            catalog, TYPE, "", resource, code -> Budget.ofRequest(), (code, fault) -> {})
        .values();
  }
}
