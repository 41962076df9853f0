package dev.kindred.store.sql;

import dev.kindred.api.rest.HangUp;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.mutiny.sqlclient.Tuple;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.SqlConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Stops a request's queries in PostgreSQL when its client hangs up.
 *
 * @param reserve connections that the queries to be stopped cannot have used up
 */
public record Cancellation(HangUp hangUp, Session reserve) {

  /**
   * The protocol's own cancel request never says when it has arrived, so it could hit the next
   * statement on the connection, which may be another caller's write.
   */
  private static final String CANCEL =
      "select pg_cancel_backend(pid) from pg_stat_get_activity($1)"
          + " where application_name = current_setting('application_name')";

  /**
   * Runs a statement on behalf of some requests, and cancels it once all their clients have gone.
   * The result waits for that signal to be sent, so the connection is free only after it.
   */
  static <T> Future<T> run(
      SqlConnection connection, List<Cancellation> readers, Supplier<Future<T>> statement) {
    if (readers.stream().allMatch(reader -> reader.hangUp.hasHappened())) {
      return Future.failedFuture(HangUp.refusal());
    }
    Future<T> result = statement.get();
    // The statement's end sets this below zero, which rules the signal out.
    AtomicInteger present = new AtomicInteger(readers.size());
    Promise<Void> signalled = Promise.promise();
    List<Runnable> unwatch = new ArrayList<>(readers.size());
    for (Cancellation reader : readers) {
      unwatch.add(
          reader.hangUp.watch(
              () -> {
                if (present.decrementAndGet() == 0) {
                  reader.signal(connection, signalled);
                }
              }));
    }
    return result.transform(
        ended -> {
          unwatch.forEach(Runnable::run);
          if (present.getAndSet(-1) > 0) {
            return result;
          }
          return signalled.future().compose(sent -> Future.failedFuture(HangUp.refusal()));
        });
  }

  private void signal(SqlConnection connection, Promise<Void> sent) {
    // If this fails, the statement runs to its end or its time limit.
    reserve
        .query(CANCEL, Tuple.of(((PgConnection) connection).processId()))
        .subscribe()
        .with(done -> sent.complete(), fault -> sent.complete());
  }
}
