package dev.kindred.store.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** What only one of the services does in an ingest. */
public interface IngestRules {
  /**
   * Makes of a line that is no record what {@link #store} needs of it, or refuses it. Pure work,
   * which may be long.
   */
  default IngestLine read(IngestStep step, IngestLine line, BatchResult notes) {
    return line;
  }

  /** Stores the valid records of a batch, and what was made of its other lines. */
  Uni<BatchResult> store(IngestStep step, List<IngestedRecord> records, List<IngestLine> others);
}
