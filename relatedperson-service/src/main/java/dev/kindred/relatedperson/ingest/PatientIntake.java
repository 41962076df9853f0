package dev.kindred.relatedperson.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.ingest.IngestRules;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.ingest.IngestedRecord;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** Has each Patient of an ingest matched with the stored ones before it is written. */
@Singleton
class PatientIntake implements IngestRules {
  @Override
  public Uni<BatchResult> store(
      IngestStep step, List<IngestedRecord> records, List<IngestLine> lookups) {
    // The gateway sends a batch's Patients ahead of its other records.
    boolean ofPatients =
        !lookups.isEmpty()
            || records.stream().anyMatch(record -> record.write().type() == StoredType.PATIENT);
    return ofPatients
        ? step.alone(session -> new PatientMatching(step, session).run(records, lookups))
        : step.store(step.call().session(), records);
  }
}
