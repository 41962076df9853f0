package dev.kindred.fmh.dstu1;

import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The current state of a List or a member, without its body. */
record RecordHead(VersionStamp stamp, @Nullable String patient, @Nullable Long seq, int size) {
  private static final String WANTED =
      " from resource where type = $1 and id = any($2) and ($3::text is null or patient = $3)"
          // A member belongs to a List only while both have the same patient.
          + " and require_moved($4, null, case when $3 is not null then array[$3] end)";

  /** Those of the records that exist, deleted or not, and that the caller may see. */
  static Uni<Map<String, RecordHead>> read(Call call, StoredType type, Collection<String> ids) {
    return query(
            call, "id, version, updated, patient, seq, coalesce(body_size(body), 0)", type, ids)
        .map(
            rows -> {
              Map<String, RecordHead> heads = new HashMap<>();
              for (Row row : rows) {
                VersionStamp stamp =
                    new VersionStamp(
                        type,
                        row.getString(0),
                        row.getLong(1),
                        row.getOffsetDateTime(2).toInstant());
                heads.put(
                    stamp.id(),
                    new RecordHead(stamp, row.getString(3), row.getLong(4), row.getInteger(5)));
              }
              return heads;
            });
  }

  static Uni<Map<String, Version>> members(Call call, Collection<String> ids) {
    StoredType type = StoredType.FAMILY_MEMBER_HISTORY;
    return query(call, Version.COLUMNS + ", body, patient", type, ids)
        .map(
            rows -> {
              Map<String, Version> versions = new HashMap<>();
              rows.forEach(
                  row -> versions.put(row.getString(0), Version.read(call.caller(), type, row)));
              return versions;
            });
  }

  private static Uni<RowSet<Row>> query(
      Call call, String columns, StoredType type, Collection<String> ids) {
    return call.session()
        .query(
            "select " + columns + WANTED,
            Tuple.of(
                type.code(),
                ids.toArray(String[]::new),
                call.caller().patientParameter(),
                call.caller().generation()));
  }

  boolean isDeleted() {
    return size == 0;
  }

  /** Within a family the counter gives the order of commits, which the clock may not. */
  boolean isNewerThan(RecordHead other) {
    return (seq != null && other.seq != null)
        ? seq > other.seq
        : stamp.updated().isAfter(other.stamp.updated());
  }
}
