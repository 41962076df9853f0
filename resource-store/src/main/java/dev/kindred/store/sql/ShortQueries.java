package dev.kindred.store.sql;

import dev.kindred.edge.Gatherer;
import dev.kindred.edge.ReadGroup;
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

/**
 * Runs the short queries of one turn of an event loop in one round trip for each statement. Each
 * still starts after its request came, and so sees all that was committed by then.
 */
final class ShortQueries {
  private record Waiting(String sql, Tuple values, Promise<RowSet<Row>> rows) {}

  private final Pool pool;
  private final Gatherer<Waiting> gatherer = new Gatherer<>(ReadGroup.MOST_READS, this::run);

  ShortQueries(Pool pool) {
    this.pool = pool;
  }

  Future<RowSet<Row>> add(String sql, Tuple values) {
    Waiting waiting = new Waiting(sql, values, Gatherer.promise());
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
    queries.forEach(query -> values.add(query.values()));
    pool.withConnection(
            connection -> connection.preparedQuery(queries.get(0).sql()).executeBatch(values))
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
