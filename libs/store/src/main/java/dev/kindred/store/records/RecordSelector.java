package dev.kindred.store.records;

import dev.kindred.api.search.NameSelection;
import dev.kindred.api.search.Search;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** Answers a {@link NameSelection}: the names of a search's matches, or of what they refer to. */
public final class RecordSelector {
  private RecordSelector() {}

  /** References such as {@code Patient/1}, with a version where the record names one. */
  public static Uni<List<String>> select(
      Session session, Caller caller, Search search, NameSelection selection) {
    Statement statement = new Statement();
    boolean self = selection.parameter().equals(NameSelection.SELF);
    SqlFilter filter = new SqlFilter(statement, caller, search.type(), search.criteria(), !self);
    String names;
    if (self) {
      names =
          "select '" + search.type().fhirName() + "/' || id from resource where " + filter.sql();
    } else {
      String targets =
          statement.bind(
              selection.targets().stream().map(StoredType::fhirName).toArray(String[]::new));
      names =
          (selection.reach() == NameSelection.Reach.DISTINCT ? "select distinct" : "select")
              + " concat(v ->> 'y', '/', v ->> 'r', '/_history/' || (v ->> 'v')) from resource, jsonb_array_elements(vals -> "
              + statement.bind(selection.parameter())
              + "::text) v where "
              + filter.sql()
              + " and v ->> 'y' = any("
              + targets
              + ")";
      if (!selection.among().isEmpty()) {
        names +=
            " and v ->> 'r' in (select unnest("
                + statement.bind(selection.among().toArray(String[]::new))
                + "::text[]))";
      }
    }
    return session
        .query(
            filter.planning() + names + " limit " + (selection.reach().most() + 1),
            statement.values())
        .map(rows -> rows.stream().map(row -> row.getString(0)).toList());
  }
}
