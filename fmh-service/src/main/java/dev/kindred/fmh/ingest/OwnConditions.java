package dev.kindred.fmh.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.store.ingest.IngestRules;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.ingest.IngestedRecord;
import dev.kindred.store.ingest.Verdict;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Keeps the Conditions that a source has for a patient as the entries of one ONESELF record. */
@Singleton
class OwnConditions implements IngestRules {
  private static final String HOLDERS =
      "select c.id, r.id, c.updated from ingested_condition c, lateral (select id from resource where pk = c.pk limit 1) r where c.id = any ($1)";

  @Override
  public IngestLine read(IngestStep step, IngestLine line, BatchResult notes) {
    return line.resource() == null
        ? line
        : line.with(ConditionEntry.record(step, line, line.resource(), notes));
  }

  @Override
  public Uni<BatchResult> store(
      IngestStep step, List<IngestedRecord> records, List<IngestLine> conditions) {
    Session session = step.call().session();
    Uni<BatchResult> stored = step.store(session, records);
    if (conditions.isEmpty()) {
      return stored;
    }
    // The gateway has no two batches with the same Condition under way.
    return session
        .query(
            HOLDERS,
            Tuple.of((Object) conditions.stream().map(IngestLine::id).toArray(String[]::new)))
        .map(
            rows ->
                rows.stream()
                    .map(OwnConditions::holder)
                    .collect(Collectors.groupingBy(OneselfRecords.Holder::condition)))
        .chain(holders -> storeConditions(step, conditions, holders))
        .chain(result -> stored.map(result::with));
  }

  private static OneselfRecords.Holder holder(Row row) {
    OffsetDateTime updated = row.getOffsetDateTime(2);
    return new OneselfRecords.Holder(
        row.getString(0), row.getString(1), updated == null ? null : updated.toInstant());
  }

  private static Uni<BatchResult> storeConditions(
      IngestStep step,
      List<IngestLine> conditions,
      Map<String, List<OneselfRecords.Holder>> holders) {
    BatchResult result = new BatchResult();
    List<IngestLine> bearing = new ArrayList<>();
    for (IngestLine line : conditions) {
      List<OneselfRecords.Holder> held = holders.getOrDefault(line.id(), List.of());
      if (line.resource() == null && held.isEmpty()) {
        result.skipped(IngestLine.CONDITION);
      } else if (held.stream().anyMatch(holder -> holder.isLaterThan(line))) {
        Verdict.OLDER.tell(result, line, "FamilyMemberHistory/" + held.get(0).record());
      } else {
        bearing.add(line);
      }
    }
    return bearing.isEmpty()
        ? Uni.createFrom().item(result)
        : step.alone(session -> new OneselfRecords(step, session, bearing, holders).update())
            .map(result::with);
  }
}
