package dev.kindred.store.write;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.store.sql.DatabaseFaults;
import dev.kindred.store.sql.PoolSetup;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * A service's steps in a transaction that spans both; docs/use/writes.md#across-both-services has
 * the protocol.
 */
@Singleton
public class TwoPhaseCommit {
  private static final String DISABLED_OR_BUSY = "55000";
  private static final String ALREADY_FINISHED = "42704";

  private final String namePrefix;
  private final PoolSetup pools;

  TwoPhaseCommit(@ConfigProperty(name = "kindred.database.schema") String schema, PoolSetup pools) {
    this.namePrefix = "kindred-" + schema + "-";
    this.pools = pools;
  }

  /** Prepares the session's transaction, and opens an empty one for the pool to end as usual. */
  public Uni<Void> prepare(Session session, UUID id) {
    // A backup waits for this lock, which a part that wrote no record would otherwise lack.
    return session
        .command(
            "lock table resource in row exclusive mode; prepare transaction '"
                + namePrefix
                + id
                + "'; begin")
        .onFailure(fault -> DatabaseFaults.hasState(fault, DISABLED_OR_BUSY))
        .transform(
            fault ->
                Refusal.of(
                    422,
                    IssueType.NOT_SUPPORTED,
                    "A transaction that writes to both services needs PostgreSQL's max_prepared_transactions above 0, and this database has 0; nothing was stored"));
  }

  public static Uni<Void> decideToCommit(Session session, UUID id) {
    return session
        .query(
            "insert into decision (id, committed) values ($1, true) on conflict do nothing",
            Tuple.of(id))
        .invoke(
            inserted -> {
              if (inserted.rowCount() == 0) {
                throw Refusal.unavailable(
                    IssueType.TIMEOUT,
                    "The transaction took too long and was rolled back; nothing was stored");
              }
            })
        .replaceWithVoid();
  }

  /**
   * Whether the transaction committed. If nothing is decided yet, this decides that it never will.
   */
  public Uni<Boolean> settle(UUID id) {
    String sql =
        "insert into decision (id, committed) values ($1, false) on conflict (id) do update set committed = decision.committed returning committed";
    return pools
        .reserve()
        .query(sql, Tuple.of(id))
        .map(rows -> rows.iterator().next().getBoolean(0));
  }

  public Uni<Void> finish(UUID id, boolean commit) {
    return pools
        .reserve()
        .command((commit ? "commit" : "rollback") + " prepared '" + namePrefix + id + "'")
        .onFailure(fault -> DatabaseFaults.hasState(fault, ALREADY_FINISHED))
        .recoverWithNull()
        .onFailure(fault -> DatabaseFaults.hasState(fault, DISABLED_OR_BUSY))
        .transform(
            fault -> Refusal.unavailable(IssueType.TRANSIENT, "The transaction is being finished"));
  }

  /** The transactions that have been prepared for at least this long. */
  public Uni<List<UUID>> preparedFor(Duration age) {
    String sql =
        "select substr(gid, length($1) + 1)::uuid from pg_prepared_xacts"
            + " where database = current_database() and starts_with(gid, $1) and prepared <= now() - $2 * interval '1 millisecond'";
    return pools
        .reserve()
        .query(sql, Tuple.of(namePrefix, (double) age.toMillis()))
        .map(rows -> rows.stream().map(row -> row.getUUID(0)).toList());
  }

  /** Drops old decisions. The gateway asks for it only when nothing prepared is waiting for one. */
  public Uni<Void> forgetOldDecisions() {
    return pools.reserve().command("delete from decision where decided < now() - interval '1 day'");
  }
}
