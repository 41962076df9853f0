package dev.kindred.store.merge;

import dev.kindred.fhir.record.PatientKey;
import io.smallrye.mutiny.Uni;

/** What only one of the services does in a merge. All of it runs in the merge's transaction. */
public interface MergeRules {
  /** Fills in the part's pairs, unless the other service has. */
  default Uni<?> identify(MergeStep step) {
    return Uni.createFrom().voidItem();
  }

  /** Runs once a merge has moved the records. */
  default Uni<?> link(MergeStep step) {
    return Uni.createFrom().voidItem();
  }

  /** Adds to the part what the caller should know of the patient's family as it now is. */
  Uni<?> review(MergeStep step, PatientKey patient);
}
