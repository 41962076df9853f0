package dev.kindred.store.records;

import dev.kindred.api.merge.Retired;
import dev.kindred.api.search.Criterion;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import java.util.List;
import java.util.Optional;

/** Finds the record that a conditional write or a conditional reference means. */
public final class RecordMatcher {
  private RecordMatcher() {}

  /**
   * The id of the one match, if there is one; several are a 412.
   *
   * @param lock whether to lock it, so that it still matches when it is written
   */
  public static Uni<Optional<String>> single(
      Session session, Caller caller, StoredType type, List<Criterion> criteria, boolean lock) {
    Statement statement = new Statement();
    SqlFilter filter = new SqlFilter(statement, caller, type, criteria);
    // The order keeps the planner from betting on a scan that finds two rows early.
    String sql =
        filter.planning()
            + "select id, "
            + (type == StoredType.PATIENT ? "survivor_of(patient)" : "null::text")
            + " as survivor from resource where "
            + filter.sql()
            + " order by survivor nulls first, pk + 0 limit 2"
            + (lock ? " for update" : "");
    return session
        .query(sql, statement.values())
        .map(rows -> single(type, rows.stream().toList(), lock));
  }

  /**
   * A survivor has the identifiers of the retired. A reference by one means the survivor, but a
   * write would put one patient's details in the place of the other's.
   */
  private static Optional<String> single(StoredType type, List<Row> rows, boolean isWritten) {
    String survivor = rows.size() > 1 ? rows.get(1).getString(1) : null;
    if (survivor != null
        && (isWritten || !survivor.equals("Patient/" + rows.get(0).getString(0)))) {
      throw Retired.refusal(412, "Patient/" + rows.get(1).getString(0), survivor);
    }
    if (rows.size() > 1 && survivor == null) {
      throw Refusal.of(
          412,
          IssueType.MULTIPLE_MATCHES,
          "The search matches more than one " + type.fhirName() + "; it must single one out");
    }
    return rows.stream().map(row -> row.getString(0)).findFirst();
  }
}
