package dev.kindred.store.sql;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.EventLoopBatcher;
import dev.kindred.http.telemetry.Tracing;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.SqlClient;
import io.vertx.mutiny.sqlclient.SqlConnection;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs statements, each on its own or all within one transaction. */
public final class Session {
  private static final int MAX_RETRIES = 10;

  private final SqlClient client;
  private final @Nullable ShortQueries shortQueries;
  private final @Nullable SharedCommits sharedCommits;
  private final @Nullable Cancellation cancellation;

  public Session(SqlClient client) {
    this(
        client,
        client instanceof Pool pool ? new ShortQueries(pool.getDelegate()) : null,
        client instanceof Pool pool ? new SharedCommits(pool.getDelegate()) : null,
        null);
  }

  private Session(
      SqlClient client,
      @Nullable ShortQueries shortQueries,
      @Nullable SharedCommits sharedCommits,
      @Nullable Cancellation cancellation) {
    this.client = client;
    this.shortQueries = shortQueries;
    this.sharedCommits = sharedCommits;
    this.cancellation = cancellation;
  }

  /** The same session for a request that only reads, whose queries stop when its client goes. */
  public Session until(Cancellation stop) {
    return new Session(client, shortQueries, sharedCommits, stop);
  }

  public Uni<RowSet<Row>> query(String sql, Tuple values) {
    Cancellation stop = cancellation;
    return run(
        connection ->
            stop == null
                ? connection.preparedQuery(sql).execute(values)
                : cancellable(((SqlConnection) connection).getDelegate(), stop, sql, values));
  }

  private static Uni<RowSet<Row>> cancellable(
      io.vertx.sqlclient.SqlConnection connection, Cancellation stop, String sql, Tuple values) {
    return Uni.createFrom()
        .emitter(
            emitter ->
                Cancellation.run(
                        connection,
                        List.of(stop),
                        () -> connection.preparedQuery(sql).execute(values.getDelegate()))
                    .onComplete(rows -> emitter.complete(wrapped(rows)), emitter::fail));
  }

  /** As {@link #query}, for a read of few rows by an index, which may share its round trip. */
  public Uni<RowSet<Row>> lookUp(String sql, Tuple values) {
    ShortQueries shared = shortQueries;
    if (shared == null || !mayShare()) {
      return query(sql, values);
    }
    return outcome(() -> shared.add(sql, values.getDelegate(), cancellation)).map(Session::wrapped);
  }

  /** A trace shows only the statements that are its request's alone. */
  private static boolean mayShare() {
    return EventLoopBatcher.isAtHand() && !Tracing.isRecording();
  }

  private static <T> Uni<T> outcome(Supplier<Future<T>> work) {
    return Uni.createFrom()
        .emitter(
            emitter ->
                work.get()
                    .onComplete(
                        emitter::complete, fault -> emitter.fail(DatabaseFaults.translate(fault))));
  }

  private static RowSet<Row> wrapped(io.vertx.sqlclient.RowSet<io.vertx.sqlclient.Row> rows) {
    return RowSet.newInstance(rows, Row.__TYPE_ARG);
  }

  private Uni<RowSet<Row>> run(Function<SqlClient, Uni<RowSet<Row>>> statement) {
    // A query on the pool itself stays in its queue, values and all, after its wait has timed out.
    Uni<RowSet<Row>> rows =
        client instanceof Pool pool
            ? pool.withConnection(statement::apply)
            : statement.apply(client);
    return rows.onFailure(fault -> !DatabaseFaults.isRace(fault))
        .transform(DatabaseFaults::translate);
  }

  /** Runs statements that take no values and so are not prepared. */
  public Uni<Void> command(String sql) {
    return run(connection -> connection.query(sql).execute()).replaceWithVoid();
  }

  /** Runs a statement again if it lost a race. In a transaction, the whole of that is run again. */
  public Uni<RowSet<Row>> change(String sql, Tuple values) {
    return client instanceof Pool ? retried(query(sql, values)) : query(sql, values);
  }

  /** As {@link #change(String, Tuple)}, for a small write, which may share its commit. */
  public Uni<RowSet<Row>> change(SharedWrite write) {
    SharedCommits shared = sharedCommits;
    if (shared == null || !mayShare()) {
      return change(write.sql(), write.values());
    }
    return outcome(() -> shared.add(write))
        .chain(
            rows ->
                rows.isPresent()
                    ? Uni.createFrom().item(wrapped(rows.get()))
                    : change(write.sql(), write.values()));
  }

  /** Runs work in a transaction, or in the one that this session already has. */
  public <T> Uni<T> transaction(Function<Session, Uni<T>> work) {
    if (!(client instanceof Pool pool)) {
      return work.apply(this);
    }
    return retried(Uni.createFrom().deferred(() -> attemptTransaction(pool, work)));
  }

  private <T> Uni<T> attemptTransaction(Pool pool, Function<Session, Uni<T>> work) {
    AtomicReference<Throwable> ownFault = new AtomicReference<>();
    return pool.withTransaction(
            connection ->
                Uni.createFrom()
                    .deferred(() -> work.apply(new Session(connection, null, null, cancellation)))
                    .onFailure()
                    .invoke(ownFault::set))
        .onFailure()
        .transform(
            fault -> ownFault.get() != null ? ownFault.get() : DatabaseFaults.translate(fault));
  }

  private static <T> Uni<T> retried(Uni<T> attempt) {
    return attempt
        .onFailure(DatabaseFaults::isRace)
        .retry()
        .atMost(MAX_RETRIES)
        .onFailure(DatabaseFaults::isRace)
        .transform(
            fault ->
                Refusal.of(
                    409,
                    IssueType.CONFLICT,
                    "Other writes to the same records kept getting in between; send this one again"));
  }
}
