package dev.kindred.store.sql;

import dev.kindred.http.EventLoopBatcher;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Runs the small writes of one turn of an event loop in one round trip, which PostgreSQL makes one
 * transaction with one flush. None has its result before that commit.
 */
final class SharedCommits {
  private static final int MAX_WRITES = 16;

  private record Waiting(SharedWrite write, Promise<Optional<RowSet<Row>>> rows) {}

  private final Pool pool;
  private final EventLoopBatcher<Waiting> gatherer = new EventLoopBatcher<>(MAX_WRITES, this::run);

  SharedCommits(Pool pool) {
    this.pool = pool;
  }

  /** Empty if the write is still to be done: it came alone, or all of them were rolled back. */
  Future<Optional<RowSet<Row>>> add(SharedWrite write) {
    Waiting waiting = new Waiting(write, EventLoopBatcher.promise());
    gatherer.add(waiting);
    return waiting.rows().future();
  }

  private void run(List<Waiting> all) {
    all.stream()
        .sorted(Comparator.comparing(waiting -> waiting.write().lockOrder()))
        .collect(Collectors.groupingBy(waiting -> waiting.write().sqlInCompany()))
        .forEach(this::runAlike);
  }

  private void runAlike(String sql, List<Waiting> writes) {
    if (writes.size() == 1) {
      giveBack(writes);
      return;
    }
    List<Tuple> values =
        writes.stream().map(waiting -> waiting.write().values().getDelegate()).toList();
    pool.withConnection(connection -> connection.preparedQuery(sql).executeBatch(values))
        .onComplete(first -> answer(writes, first), fault -> fail(writes, fault));
  }

  private static void answer(List<Waiting> writes, RowSet<Row> first) {
    RowSet<Row> rows = first;
    for (Waiting write : writes) {
      write.rows().complete(Optional.of(rows));
      rows = rows.next();
    }
  }

  /** After a lost connection the writes may be stored, so they must not run again. */
  private static void fail(List<Waiting> writes, Throwable fault) {
    if (DatabaseFaults.isOfStatement(fault) || DatabaseFaults.isOfLock(fault)) {
      giveBack(writes);
    } else {
      writes.forEach(write -> write.rows().fail(fault));
    }
  }

  private static void giveBack(List<Waiting> writes) {
    writes.forEach(write -> write.rows().complete(Optional.empty()));
  }
}
