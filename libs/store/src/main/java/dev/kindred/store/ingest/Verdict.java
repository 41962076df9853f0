package dev.kindred.store.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;

/**
 * What became of a record of an ingest. The SQL function {@code ingest_resources} gives these
 * names.
 */
public enum Verdict {
  STORED,
  SAME,
  OLDER,
  EDITED,
  ERASED;

  /** Counts a line, and says in the report what its sender would not expect. */
  public void tell(BatchResult result, IngestLine line, String record) {
    switch (this) {
      case STORED -> result.stored();
      case SAME -> result.unchanged();
      case OLDER -> {
        result.unchanged();
        result.report(
            line.noted(
                Severity.WARNING,
                IssueType.INFORMATIONAL,
                "its source has sent a later version before, so " + record + " is kept"));
      }
      case EDITED ->
          result.report(
              line.refused(
                  IssueType.CONFLICT,
                  "conflict: "
                      + record
                      + " was edited or deleted here since its source last wrote it, and is kept."
                      + " To take the source's updates again, put back the version that it wrote"));
      case ERASED ->
          result.report(
              line.refused(
                  IssueType.DELETED,
                  "this record or its patient was erased here, and is not stored again"));
    }
  }
}
