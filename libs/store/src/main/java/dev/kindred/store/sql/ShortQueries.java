package dev.kindred.store.sql;

import dev.kindred.http.EventLoopBatcher;
import dev.kindred.http.ReadGroup;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the short queries of one turn of an event loop in one round trip for each statement. Each
 * still starts after its request came, and so sees all that was committed by then.
 */
final class ShortQueries {
  private record Waiting(
      String sql, Tuple values, @Nullable Cancellation cancellation, Promise<RowSet<Row>> rows) {}

  private final Pool pool;
  private final EventLoopBatcher<Waiting> gatherer =
      new EventLoopBatcher<>(ReadGroup.MAX_READS, this::run);

  ShortQueries(Pool pool) {
    this.pool = pool;
  }

  Future<RowSet<Row>> add(String sql, Tuple values, @Nullable Cancellation cancellation) {
    Waiting waiting = new Waiting(sql, values, cancellation, EventLoopBatcher.promise());
    gatherer.add(waiting);
    return waiting.rows().future();
  }

  private void run(List<Waiting> queries) {
    Map<String, List<Waiting>> bySql = new HashMap<>();
    queries.forEach(
        query -> bySql.computeIfAbsent(query.sql(), unused -> new ArrayList<>()).add(query));
    bySql.values().forEach(this::runAlike);
  }

  private void runAlike(List<Waiting> queries) {
    List<Tuple> values = new ArrayList<>(queries.size());
    List<Cancellation> readers = new ArrayList<>(queries.size());
    for (Waiting query : queries) {
      values.add(query.values());
      if (query.cancellation() != null) {
        readers.add(query.cancellation());
      }
    }
    pool.withConnection(
            connection -> {
              Supplier<Future<RowSet<Row>>> batch =
                  () -> connection.preparedQuery(queries.get(0).sql()).executeBatch(values);
              return readers.size() == queries.size()
                  ? Cancellation.run(connection, readers, batch)
                  : batch.get();
            })
        .onComplete(first -> answer(queries, first), fault -> fail(queries, fault));
  }

  private static void answer(List<Waiting> queries, RowSet<Row> first) {
    RowSet<Row> rows = first;
    for (Waiting query : queries) {
      query.rows().complete(rows);
      rows = rows.next();
    }
  }

  /** What one query's values brought about must not fail the others. */
  private void fail(List<Waiting> queries, Throwable fault) {
    if (queries.size() > 1 && DatabaseFaults.isOfStatement(fault)) {
      queries.forEach(query -> runAlike(List.of(query)));
    } else {
      queries.forEach(query -> query.rows().fail(fault));
    }
  }
}
