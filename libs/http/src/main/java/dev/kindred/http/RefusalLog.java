package dev.kindred.http;

import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.RefusalCounts;
import dev.kindred.api.rest.MemoryClaim;
import io.smallrye.mutiny.Uni;

/**
 * Where the requests go that {@code RequestPipeline} refuses for their token, and that no handler
 * sees.
 */
public interface RefusalLog {
  Uni<Void> add(AuditEntry refusal, MemoryClaim memory);

  /** Adds to the counts of the present hour. */
  Uni<Void> count(RefusalCounts withoutToken);
}
