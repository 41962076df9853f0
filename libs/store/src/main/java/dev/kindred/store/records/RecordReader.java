package dev.kindred.store.records;

import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Optional;
import java.util.function.Function;

/** Reads one version of one record. Access is decided on that version's own patient. */
public final class RecordReader {
  private static final String SELECT =
      "select "
          + Version.COLUMNS
          + ", case when body_size(body) <= $1 then body end, coalesce(body_size(body), 0), patient";
  private static final String VISIBLE =
      " and ($4::text is null or patient = $4) and ($4 is null or require_moved($5, $2, array[$4]))";
  private static final String CURRENT =
      SELECT + " from resource where type = $2 and id = $3" + VISIBLE;
  private static final String BY_VERSION =
      SELECT
          + " from resource_version where pk = (select pk from resource where type = $2 and id = $3) and version = $6"
          + VISIBLE;

  private RecordReader() {}

  public static Uni<Optional<Version>> current(
      Session session, Caller caller, StoredType type, String id, MemoryClaim memory) {
    return one(
        caller,
        type,
        memory,
        allowed ->
            session.lookUp(
                CURRENT,
                Tuple.of(
                    allowed, type.code(), id, caller.patientParameter(), caller.generation())));
  }

  public static Uni<Optional<Version>> version(
      Session session,
      Caller caller,
      StoredType type,
      String id,
      long version,
      MemoryClaim memory) {
    return one(
        caller,
        type,
        memory,
        allowed ->
            session.lookUp(
                BY_VERSION,
                Tuple.of(
                    allowed,
                    type.code(),
                    id,
                    caller.patientParameter(),
                    caller.generation(),
                    version)));
  }

  private static Uni<Optional<Version>> one(
      Caller caller, StoredType type, MemoryClaim memory, Function<Long, Uni<RowSet<Row>>> query) {
    return BodyAllowance.fetch(
            memory, query, rows -> rows.size() == 0 ? 0 : rows.iterator().next().getLong(5))
        .map(
            rows ->
                rows.size() == 0
                    ? Optional.empty()
                    : Optional.of(Version.read(caller, type, rows.iterator().next())));
  }
}
