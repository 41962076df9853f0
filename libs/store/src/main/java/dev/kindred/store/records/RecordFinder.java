package dev.kindred.store.records;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.access.Withheld;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.search.Criterion;
import dev.kindred.api.search.Search;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.access.ScopeFilters;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Runs searches: one statement brings back a page of stored bytes. */
public final class RecordFinder {
  private static final int SIZE = 5;
  private static final int KEYS = 7;

  /** A longer list of patients comes from a chain, not from a caller who asks after them. */
  private static final int MAX_NAMED = 20;

  /** About what the longest value of one sort key takes. */
  private static final int POSITION_BYTES = 256;

  private RecordFinder() {}

  public static Uni<VersionPage> find(
      Session session, Caller caller, Search search, MemoryClaim memory) {
    Statement statement = new Statement();
    SqlFilter filter = new SqlFilter(statement, caller, search);
    SqlOrder order = new SqlOrder(statement, search.order(), filter.isNarrow());
    String matches =
        "select "
            + Version.COLUMNS
            + ", body, body_size(body) as size, patient, "
            + order.columns()
            + source(search, filter, order)
            + (search.after() == null ? "" : " and " + order.after(search.after()))
            + " "
            + order.clause()
            + " limit "
            + filter.bound(search.count() + 1L, "bigint")
            + (search.offset() == 0
                ? ""
                : " offset " + filter.bound((long) search.offset(), "bigint"));
    // The allowance is the last value, as it alone changes when the query has to run again.
    String sql =
        filter.planning()
            + "select "
            + Version.COLUMNS
            + ", case when sum(size) over ("
            + order.clause()
            + " rows unbounded preceding) <= "
            + statement.next()
            + " then body end, size, patient, "
            + order.names()
            + " from ("
            + matches
            + ") page "
            + order.clause();
    return BodyAllowance.fetch(
            memory,
            allowed -> {
              Tuple values = statement.values().addLong(allowed);
              return filter.isShort() && allowed == BodyAllowance.FREE
                  ? session.lookUp(sql, values)
                  : session.query(sql, values);
            },
            rows -> onPage(search, rows).stream().mapToLong(row -> row.getInteger(SIZE)).sum())
        .map(
            rows -> {
              List<Row> page = onPage(search, rows);
              noteSearch(caller, search, page.isEmpty());
              List<VersionPage.Placed> placed = new ArrayList<>(page.size());
              for (Row row : page) {
                placed.add(
                    new VersionPage.Placed(
                        order.position(row, KEYS), Version.read(caller, search.type(), row)));
              }
              return new VersionPage(placed, rows.size() > page.size());
            });
  }

  /** The places of the matches that a search's offset passes over. No record is read. */
  public static Uni<List<ArrayNode>> positions(
      Session session, Caller caller, Search search, MemoryClaim memory) {
    memory.grow((long) search.offset() * POSITION_BYTES * search.order().size());
    Statement statement = new Statement();
    SqlFilter filter = new SqlFilter(statement, caller, search);
    SqlOrder order = new SqlOrder(statement, search.order(), filter.isNarrow());
    String sql =
        filter.planning()
            + "select "
            + order.columns()
            + source(search, filter, order)
            + " "
            + order.clause()
            + " limit "
            + filter.bound((long) search.offset(), "bigint");
    return session
        .query(sql, statement.values())
        .map(rows -> rows.stream().map(row -> order.position(row, 0)).toList());
  }

  private static String source(Search search, SqlFilter filter, SqlOrder order) {
    return " from resource"
        + order.joins()
        + " where "
        + (search.order().isEmpty() ? filter.sqlInRowOrder() : filter.sql());
  }

  private static void noteSearch(Caller caller, Search search, boolean showsNoRecord) {
    List<PatientKey> named =
        search.criteria().stream()
            .flatMap(
                criterion ->
                    criterion instanceof Criterion.OfPatient of && of.patients().size() <= MAX_NAMED
                        ? of.patients().stream()
                        : Stream.empty())
            .toList();
    named.forEach(patient -> caller.trail().searched(search.type(), patient.text()));
    if (named.isEmpty() && showsNoRecord) {
      caller.trail().searched(search.type(), caller.reach().onlyPatient());
    }
  }

  public static Uni<Long> count(Session session, Caller caller, Search search) {
    noteSearch(caller, search, search.count() == 0);
    Statement statement = new Statement();
    SqlFilter filter = new SqlFilter(statement, caller, search.type(), search.criteria());
    return session
        .query(
            filter.planning() + "select count(*) from resource where " + filter.sql(),
            statement.values())
        .map(rows -> rows.iterator().next().getLong(0));
  }

  /**
   * A search by patient passes for that patient's family, so its page says if that is incomplete.
   */
  public static Uni<Page> withNote(Session session, Caller caller, Search search, Page page) {
    List<Criterion> ofPatient =
        search.criteria().stream().filter(RecordFinder::namesPatient).toList();
    return withholds(session, caller, search.type(), ofPatient)
        .map(any -> any ? page.noting(List.of(Withheld.NOTE)) : page);
  }

  /**
   * Whether staff are to be told that a label withholds records of the patients or ids that the
   * criteria name. The other criteria do not count, or they would tell what such a record says.
   */
  public static Uni<Boolean> withholds(
      Session session, Caller caller, StoredType type, List<Criterion> criteria) {
    Reach reach = caller.reach();
    List<Criterion> naming =
        criteria.stream()
            .filter(each -> namesPatient(each) || each instanceof Criterion.OfId)
            .toList();
    if (!reach.learnsOfWithheld() || naming.isEmpty()) {
      return Uni.createFrom().item(false);
    }
    Statement statement = new Statement();
    Reach unlabelled = new Reach(reach.role(), reach.patients(), 0, null, ScopeFilters.NONE);
    SqlFilter filter = new SqlFilter(statement, caller.with(unlabelled), type, naming);
    String sql =
        filter.planning()
            + "select from resource where "
            + filter.sql()
            + " and labels & "
            + reach.hiddenBits(statement)
            + " <> 0 limit 1";
    return (filter.isShort()
            ? session.lookUp(sql, statement.values())
            : session.query(sql, statement.values()))
        .map(rows -> rows.size() > 0);
  }

  /** A List's patient, and one given by an identifier, are index values. */
  private static boolean namesPatient(Criterion criterion) {
    return criterion instanceof Criterion.OfPatient
        || (criterion instanceof Criterion.HasValue value
            && Set.of("patient", "subject").contains(value.parameter()));
  }

  private static List<Row> onPage(Search search, RowSet<Row> rows) {
    List<Row> wanted = new ArrayList<>(rows.size());
    for (Row row : rows) {
      if (wanted.size() < search.count()) {
        wanted.add(row);
      }
    }
    return wanted.subList(
        0, BodyAllowance.fitting(wanted.stream().map(row -> row.getInteger(SIZE)).toList()));
  }
}
