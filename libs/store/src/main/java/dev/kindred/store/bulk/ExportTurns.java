package dev.kindred.store.bulk;

import dev.kindred.http.CallerQuota;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/**
 * The exports that this replica is listing. Each holds a connection to the database, so they are
 * few, and no caller has them all. The others wait.
 */
final class ExportTurns {
  private static final int MAX_AT_ONCE = 8;

  private final CallerQuota turns = new CallerQuota(MAX_AT_ONCE);
  private final Set<UUID> underWay = new HashSet<>();

  /** Whether the job is to begin now. */
  synchronized boolean begin(ExportJob job) {
    return !underWay.contains(job.id) && turns.take(job.caller(), 1) && underWay.add(job.id);
  }

  synchronized void end(ExportJob job) {
    underWay.remove(job.id);
    turns.giveBack(job.caller(), 1);
  }
}
