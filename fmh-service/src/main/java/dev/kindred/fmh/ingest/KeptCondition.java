package dev.kindred.fmh.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.store.records.WriteColumns;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What became of one of a source's Conditions.
 *
 * @param record the id of the ONESELF record that has it, if any
 * @param labels the bits of those that it has had
 * @param updated the latest time that its source gave it
 */
record KeptCondition(@Nullable String record, int labels, @Nullable Instant updated) {
  static final KeptCondition NONE = new KeptCondition(null, 0, null);

  private static final String SAVE =
      """
      insert into ingested_condition select * from unnest($1::timestamptz[], $2::int[], $3::text[], $4::text[])
        on conflict (id) do update set updated = excluded.updated, labels = excluded.labels, record = excluded.record""";

  /** By the ids of the lines. */
  static Uni<Map<String, KeptCondition>> load(Session session, List<IngestLine> lines) {
    return session
        .query(
            "select id, record, labels, updated from ingested_condition where id = any ($1)",
            Tuple.of((Object) lines.stream().map(IngestLine::id).toArray(String[]::new)))
        .map(
            rows ->
                rows.stream()
                    .collect(Collectors.toMap(row -> row.getString(0), KeptCondition::of)));
  }

  private static KeptCondition of(Row row) {
    OffsetDateTime updated = row.getOffsetDateTime(3);
    return new KeptCondition(
        row.getString(1), row.getInteger(2), updated == null ? null : updated.toInstant());
  }

  static Uni<?> save(Session session, Map<String, KeptCondition> byId) {
    List<KeptCondition> all = List.copyOf(byId.values());

    return session.query(
        SAVE,
        Tuple.of(
            WriteColumns.times(all, KeptCondition::updated),
            all.stream().map(KeptCondition::labels).toArray(Integer[]::new),
            byId.keySet().toArray(String[]::new),
            all.stream().map(KeptCondition::record).toArray(String[]::new)));
  }

  boolean isLaterThan(IngestLine line) {
    return updated != null && line.updated() != null && line.updated().isBefore(updated);
  }
}
