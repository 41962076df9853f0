package dev.kindred.store.audit;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.access.Activity;
import dev.kindred.api.audit.AuditSearch;
import dev.kindred.fhir.json.Json;
import dev.kindred.http.Concurrently;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * A search of the audit trail, within the caller's bound, as SQL. For each name and each kind of
 * entry that is asked for, it walks an index in order and stops after a page. So the cost depends
 * on the search, and not on the size of the trail. The spelling of each condition picks its index:
 * see V9__caller_bounds.sql.
 */
final class AuditQuery {
  private static final long LAST_MICROSECOND = Long.MAX_VALUE >> AuditRow.TURN_BITS;
  private static final int KINDS = 2 * Activity.values().length;
  private static final int MAX_COMPARED = 4;

  /** Names that have this many entries count as equally busy. */
  private static final int BUSY = 200;

  /** An entry must have one of the names in one of the columns. */
  private record Names(List<String> columns, List<String> names) {
    String bound(Statement statement) {
      return statement.bind(names.toArray(String[]::new)) + "::text[]";
    }
  }

  private final Session session;
  private final AuditSearch search;
  private final String idPrefix;
  private final Reach reach;
  private final List<Short> kinds;

  /** The first leads the walk, and the others filter it. */
  private final List<Names> named = new ArrayList<>();

  private AuditQuery(Session session, AuditSearch search, Caller caller, String idPrefix) {
    this.session = session;
    this.search = search;
    this.idPrefix = idPrefix;
    this.kinds = kinds(search);
    this.reach = caller.reach();
    String[] patients = reach.patientArray();
    if (patients != null) {
      named.add(new Names(List.of("patient"), List.of(patients)));
    }
    search.patients().forEach(names -> named.add(new Names(List.of("patient"), names)));
    search.agents().forEach(names -> named.add(new Names(List.of("subject", "client"), names)));
  }

  static Uni<AuditQuery> of(Session session, AuditSearch search, Caller caller, String idPrefix) {
    AuditQuery query = new AuditQuery(session, search, caller, idPrefix);
    return query.leadWithNarrowest().replaceWith(query);
  }

  /** The values of {@code audit_kind} that the actions and outcomes allow. */
  private static List<Short> kinds(AuditSearch search) {
    List<Short> kinds = new ArrayList<>();
    for (Activity activity : Activity.values()) {
      for (boolean refused : List.of(false, true)) {
        if (search.activities().stream().allMatch(some -> some.contains(activity))
            && search.outcomes().stream().allMatch(some -> some.contains(refused))) {
          kinds.add((short) (refused ? -activity.code() : activity.code()));
        }
      }
    }
    return kinds;
  }

  private Uni<Void> leadWithNarrowest() {
    if (named.size() < 2 || !search.ids().isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return Concurrently.inTurn(named.stream().limit(MAX_COMPARED).toList(), this::breadth)
        .invoke(sizes -> Collections.swap(named, 0, sizes.indexOf(Collections.min(sizes))))
        .replaceWithVoid();
  }

  private Uni<Long> breadth(Names names) {
    Statement statement = new Statement();
    String walks = walks(statement, List.of(names), Optional.empty(), BUSY);
    return number("select count(*) from ((" + walks + ") limit " + BUSY + ") found", statement);
  }

  /** The first rows after the one with the id {@code last}. */
  Uni<List<AuditRow>> page(Optional<Long> last, int rows) {
    Statement statement = new Statement();
    String sql =
        ("select "
                + AuditRow.COLUMNS
                + ", "
                + records(statement)
                + " as records from audit where id = any (array(")
            + ("select distinct id from (" + walks(statement, named, last, rows) + ") found")
            + (order("id") + " limit " + statement.bind((long) rows) + "))" + order("id"));
    return session
        .query(sql, statement.values())
        .map(found -> found.stream().map(AuditRow::new).toList());
  }

  /** The places of the first entries. */
  Uni<List<ArrayNode>> positions(int rows) {
    Statement statement = new Statement();
    String sql =
        "select distinct id from ("
            + walks(statement, named, Optional.empty(), rows)
            + ") found"
            + order("id")
            + " limit "
            + statement.bind((long) rows);
    return session
        .query(sql, statement.values())
        .map(found -> found.stream().map(row -> Json.array().add(row.getLong(0))).toList());
  }

  Uni<Long> count() {
    Statement statement = new Statement();
    String walks = walks(statement, named, Optional.empty(), Long.MAX_VALUE);
    return number("select count(distinct id) from (" + walks + ") found", statement);
  }

  private Uni<Long> number(String sql, Statement statement) {
    return session.query(sql, statement.values()).map(rows -> rows.iterator().next().getLong(0));
  }

  /** Selects ids of matches, some of them twice, among which are the first {@code rows}. */
  private String walks(Statement statement, List<Names> lists, Optional<Long> last, long rows) {
    boolean byId = !search.ids().isEmpty();
    boolean byTime = lists.isEmpty() && kinds.size() == KINDS;
    String id = byId || byTime ? "id" : "id + 0";
    StringJoiner conditions = during(statement, id, last);
    for (Names filter : byId || byTime ? lists : lists.stream().skip(1).toList()) {
      conditions.add(
          "array[" + String.join(", ", filter.columns()) + "] && " + filter.bound(statement));
    }
    if (reach.hidden() != 0) {
      conditions.add("(records is null or " + records(statement) + " is not null)");
    }
    // A limit that it cannot see makes the planner walk the index rather than sort all matches.
    String rest = conditions + order(id) + " limit (select " + statement.bind(rows) + "::bigint)";
    if (byTime && !byId) {
      return "select id from audit where " + rest;
    }
    String allKinds = statement.bind(kinds.toArray(Short[]::new)) + "::smallint[]";
    if (byId) {
      return "select id from audit where %s and array[audit_kind(activity, status)] && %s and %s"
          .formatted(amongIds(statement), allKinds, rest);
    }
    String walk =
        "unnest("
            + allKinds
            + ") kind, lateral (select id from audit where %s and audit_kind(activity, status) = kind and "
            + rest
            + ") entry";
    if (lists.isEmpty()) {
      return "select entry.id from " + walk.formatted("activity > 0");
    }
    String names = lists.get(0).bound(statement);
    return lists.get(0).columns().stream()
        .map(column -> "hashtext(%1$s) = hashtext(name) and %1$s = name".formatted(column))
        .map(match -> "select entry.id from unnest(" + names + ") name, " + walk.formatted(match))
        .collect(Collectors.joining(" union all "));
  }

  /** An entry names only the records that no label hides, and is hidden itself if none is left. */
  private String records(Statement statement) {
    return reach.hidden() == 0
        ? "records"
        : "shown_records(type, records, " + reach.hiddenBits(statement) + ")";
  }

  private StringJoiner during(Statement statement, String id, Optional<Long> last) {
    long after = firstIdAt(search.during().start()) - 1;
    long before = firstIdAt(search.during().end());
    if (last.isPresent() && search.oldestFirst()) {
      after = Math.max(after, last.get());
    } else if (last.isPresent()) {
      before = Math.min(before, last.get());
    }
    return new StringJoiner(" and ")
        .add(id + " > " + statement.bind(after))
        .add(id + " < " + statement.bind(before));
  }

  private static long firstIdAt(long micros) {
    return Math.max(0, Math.min(LAST_MICROSECOND, micros)) << AuditRow.TURN_BITS;
  }

  private String amongIds(Statement statement) {
    return search.ids().stream()
        .map(ids -> ids.stream().map(this::rowId).toArray(Long[]::new))
        .map(ids -> "id = any (" + statement.bind(ids) + "::bigint[])")
        .collect(Collectors.joining(" and "));
  }

  /** No entry has the number 0. */
  private long rowId(String id) {
    return id.matches(idPrefix + "[1-8]\\d{18}")
        ? Long.parseLong(id.substring(idPrefix.length()))
        : 0;
  }

  private String order(String id) {
    return " order by " + id + (search.oldestFirst() ? "" : " desc");
  }
}
