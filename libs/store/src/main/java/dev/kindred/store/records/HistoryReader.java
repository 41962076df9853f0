package dev.kindred.store.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.history.History;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.search.DateRange;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.sql.DatabaseFaults;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.hibernate.reactive.panache.PanacheRepositoryBase;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;

/** Lists versions through Hibernate, then fetches the bodies of those that fit on the page. */
@ApplicationScoped
public class HistoryReader implements PanacheRepositoryBase<VersionEntity, VersionEntity.Key> {
  private static final String BODIES =
      "select v.* from unnest($1::bigint[], $2::bigint[]) with ordinality wanted (pk, version, place),"
          + " lateral (select "
          + Version.COLUMNS
          + ", body, pk, patient from resource_version where pk = wanted.pk and version = wanted.version) v order by place";

  public Uni<VersionPage> read(
      Session session, Caller caller, History history, MemoryClaim memory) {
    return PatientMoves.around(
        session, caller, history.type(), () -> page(session, caller, history, memory));
  }

  private Uni<VersionPage> page(
      Session session, Caller caller, History history, MemoryClaim memory) {
    return condition(session, caller, history)
        .chain(
            condition ->
                lines(condition, history, history.offset(), history.offset() + history.count()))
        .chain(
            lines -> {
              List<VersionEntity> wanted =
                  lines.subList(0, Math.min(lines.size(), history.count()));
              List<VersionEntity> page =
                  wanted.subList(
                      0, BodyAllowance.fitting(wanted.stream().map(line -> line.bytes).toList()));
              memory.grow(page.stream().mapToLong(line -> line.bytes).sum());
              return bodies(session, caller, history.type(), page)
                  .map(versions -> new VersionPage(versions, lines.size() > page.size()));
            });
  }

  /** The places of the versions that a history's offset passes over. No record is read. */
  public Uni<List<ArrayNode>> positions(Session session, Caller caller, History history) {
    return condition(session, caller, history)
        .chain(condition -> lines(condition, history, 0, history.offset() - 1))
        .map(
            lines ->
                lines.stream()
                    .map(line -> position(line.updated, line.key.pk(), line.key.version()))
                    .toList());
  }

  private static ArrayNode position(Instant updated, long row, long version) {
    return Json.array().add(DateRange.micros(updated)).add(row).add(version);
  }

  private Uni<List<VersionEntity>> lines(
      Condition condition, History history, int first, int last) {
    String query = condition.page(history);
    return Panache.withSession(() -> find(query, condition.values).range(first, last).list())
        .onFailure()
        .transform(DatabaseFaults::translate);
  }

  public Uni<Long> total(Session session, Caller caller, History history) {
    caller.trail().searched(history.type(), caller.reach().onlyPatient());
    return PatientMoves.around(
        session, caller, history.type(), () -> counted(session, caller, history));
  }

  private Uni<Long> counted(Session session, Caller caller, History history) {
    return condition(session, caller, history)
        .chain(
            condition ->
                Panache.withSession(() -> count(condition.text.toString(), condition.values))
                    .onFailure()
                    .transform(DatabaseFaults::translate));
  }

  private static Uni<Condition> condition(Session session, Caller caller, History history) {
    Condition condition = new Condition().and("type = :type", "type", history.type().code());
    Reach reach = caller.reach();
    String[] patients = reach.patientArray();
    if (patients != null) {
      condition.and("patient in :patients", "patients", List.of(patients));
    }
    if (reach.hidden() != 0) {
      condition.and(
          "bitand(labels, function(hidden_bits as integer, "
              + reach.hidden()
              + ", :self, patient)) = 0",
          "self",
          Objects.requireNonNullElse(reach.selfText(), ""));
    }
    String filter = reach.filters().toRead(history.type());
    if (filter != null) {
      condition.and(
          "function(version_fits as boolean, :filter, key.pk, key.version) = true",
          "filter",
          filter);
    }
    if (history.since() != null) {
      condition.and("updated >= :since", "since", history.since());
    }
    if (history.id() == null) {
      return Uni.createFrom().item(condition);
    }
    Statement statement = new Statement();
    String sql =
        "select pk from resource r where type = "
            + history.type().code()
            + " and id = "
            + statement.bind(history.id())
            + reach.onContent(statement, history.type())
            + " and exists (select from resource_version where pk = r.pk"
            + reach.onPatient(statement)
            + reach.onLabels(statement)
            + ")";
    return session
        .query(sql, statement.values())
        .map(
            rows -> {
              if (rows.size() == 0) {
                throw Refusal.notFound(history.type().fhirName() + "/" + history.id());
              }
              return condition.and("key.pk = :row", "row", rows.iterator().next().getLong(0));
            });
  }

  private static Uni<List<VersionPage.Placed>> bodies(
      Session session, Caller caller, StoredType type, List<VersionEntity> lines) {
    Long[] rows = lines.stream().map(line -> line.key.pk()).toArray(Long[]::new);
    Long[] numbers = lines.stream().map(line -> line.key.version()).toArray(Long[]::new);
    return session
        .query(BODIES, Tuple.of(rows, numbers))
        .map(
            found -> {
              List<VersionPage.Placed> versions = new ArrayList<>();
              for (Row row : found) {
                Version version = Version.read(caller, type, row);
                versions.add(
                    new VersionPage.Placed(
                        position(
                            version.stamp().updated(), row.getLong(5), version.stamp().version()),
                        version));
              }
              return versions;
            });
  }

  /** A condition in Hibernate's query language, and its named values. */
  private static final class Condition {
    private final StringJoiner text = new StringJoiner(" and ");
    private final Map<String, Object> values = new HashMap<>();

    Condition and(String clause, String name, Object value) {
      text.add(clause);
      values.put(name, value);
      return this;
    }

    /** One record's versions go by number, since imported ones may carry any time. */
    String page(History history) {
      JsonNode position = history.after();
      String beyond = history.oldestFirst() ? ">" : "<";
      String direction = history.oldestFirst() ? "asc" : "desc";
      if (history.id() != null) {
        if (position != null) {
          and("key.version " + beyond + " :lastVersion", "lastVersion", position.path(2).asLong());
        }
        return text + " order by key.version " + direction;
      }
      if (position != null) {
        and(
            "updated %1$s= :time and (updated, key.pk, key.version) %1$s (:time, :lastRow, :lastVersion)"
                .formatted(beyond),
            "time",
            DateRange.instant(position.path(0).asLong()));
        values.put("lastRow", position.path(1).asLong());
        values.put("lastVersion", position.path(2).asLong());
      }
      return text + " order by updated %1$s, key.pk %1$s, key.version %1$s".formatted(direction);
    }
  }
}
