package dev.kindred.fmh.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.json.Json;
import dev.kindred.store.ingest.IngestRules;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.ingest.IngestedRecord;
import dev.kindred.store.ingest.Verdict;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Keeps the Conditions that a source has for a patient as the entries of one ONESELF record. */
@Singleton
class OwnConditions implements IngestRules {
  @Override
  public IngestLine read(IngestStep step, IngestLine line, BatchResult notes) {
    return line.with(
        line.resource() == null
            ? Json.object()
            : ConditionEntry.record(step, line, line.resource(), notes));
  }

  @Override
  public Uni<BatchResult> store(
      IngestStep step, List<IngestedRecord> records, List<IngestLine> conditions) {
    Session session = step.call().session();
    Uni<BatchResult> stored = step.store(session, records);
    // The gateway has no two batches with the same Condition under way.
    return conditions.isEmpty()
        ? stored
        : KeptCondition.load(session, conditions)
            .chain(kept -> storeConditions(step, conditions, kept))
            .chain(result -> stored.map(result::with));
  }

  private static Uni<BatchResult> storeConditions(
      IngestStep step, List<IngestLine> conditions, Map<String, KeptCondition> kept) {
    BatchResult result = new BatchResult();
    List<OneselfRecords.Change> changes = new ArrayList<>();
    for (IngestLine line : conditions) {
      KeptCondition before = kept.getOrDefault(line.id(), KeptCondition.NONE);
      if (line.resource() == null && before.record() == null) {
        result.skipped(IngestLine.CONDITION);
      } else if (before.isLaterThan(line)) {
        Verdict.OLDER.tell(result, line, "that");
      } else {
        changes.add(OneselfRecords.Change.of(step.ids(), line, before));
      }
    }
    return changes.isEmpty()
        ? Uni.createFrom().item(result)
        : step.alone(session -> new OneselfRecords(step, session, changes).update())
            .map(result::with);
  }
}
