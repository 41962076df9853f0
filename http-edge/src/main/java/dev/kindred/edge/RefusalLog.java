package dev.kindred.edge;

import dev.kindred.fhir.audit.Attempts;
import dev.kindred.fhir.audit.AuditEntry;
import dev.kindred.fhir.rest.MemoryClaim;
import io.smallrye.mutiny.Uni;

/** Where the requests go that {@link Edge} refuses for their token, and that no handler sees. */
public interface RefusalLog {
  Uni<Void> add(AuditEntry refusal, MemoryClaim memory);

  /** Adds to the counts of the present hour. */
  Uni<Void> count(Attempts withoutToken);
}
