package dev.kindred.store.sql;

import static java.util.Objects.requireNonNull;

import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.quarkus.runtime.configuration.ConfigurationException;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.PoolOptions;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Sets up the connections that all queries share. */
@Singleton
public class PoolSetup implements PgPoolCreator {
  private static final int WAIT_SECONDS = 5;
  private static final int RESERVE = 2;

  private final String schema;
  private final Duration queryTimeout;
  private final Optional<String> authorities;
  private volatile @Nullable Session reserve;

  PoolSetup(
      @ConfigProperty(name = "kindred.database.schema") String schema,
      @ConfigProperty(name = "kindred.query-timeout", defaultValue = "20s") Duration queryTimeout,
      @ConfigProperty(name = "kindred.database-ca-file") Optional<String> authorities) {
    this.authorities = authorities;
    this.schema = schema;
    this.queryTimeout = queryTimeout;
  }

  @Override
  public io.vertx.sqlclient.Pool create(Input input) {
    PgConnectOptions options =
        input
            .pgConnectOptionsList()
            .get(0)
            .addProperty("application_name", "kindred-" + schema)
            .addProperty("search_path", schema)
            .addProperty("statement_timeout", Long.toString(queryTimeout.toMillis()))
            // Sooner than the statement's own limit, to tell a busy record from a costly query.
            .addProperty("lock_timeout", Long.toString(queryTimeout.toMillis() * 3 / 4))
            .addProperty("idle_in_transaction_session_timeout", "60s")
            // The locks that writes take assume that each statement sees what is committed by then.
            .addProperty("default_transaction_isolation", "read committed")
            // A plan that was cached while a table was tiny must still be good once it has grown.
            .addProperty("enable_seqscan", "off")
            .addProperty("jit", "off")
            // Such a plan overrates the rows of a key, and would start workers to fetch a dozen.
            .addProperty("max_parallel_workers_per_gather", "0")
            .setPreparedStatementCacheSqlFilter(sql -> !sql.startsWith(Statement.PLAN_EACH_TIME));
    // A connection that is silent for longer than a statement may run has lost its server. The pool
    // lets go of unused ones before that, so that none is cut just as it is taken into use.
    int silenceSeconds = (int) queryTimeout.toSeconds() + WAIT_SECONDS;
    options.setConnectTimeout(WAIT_SECONDS * 1000);
    trust(options);
    PoolOptions limits =
        input
            .poolOptions()
            .setConnectionTimeout(WAIT_SECONDS)
            .setConnectionTimeoutUnit(TimeUnit.SECONDS)
            .setIdleTimeout(silenceSeconds - 3)
            .setIdleTimeoutUnit(TimeUnit.SECONDS);
    Function<PoolOptions, io.vertx.sqlclient.Pool> pool =
        sized ->
            PgBuilder.pool()
                .using(input.vertx())
                .connectingTo(options)
                .withConnectHandler(
                    connection -> ConnectionWatchdog.install(connection, silenceSeconds))
                .with(sized)
                .build();
    reserve =
        new Session(Pool.newInstance(pool.apply(new PoolOptions(limits).setMaxSize(RESERVE))));
    return pool.apply(limits);
  }

  /** As in libpq and JDBC, only verify-ca and verify-full check the server's certificate. */
  private void trust(PgConnectOptions options) {
    SslMode mode = options.getSslMode();
    boolean verifies = mode == SslMode.VERIFY_CA || mode == SslMode.VERIFY_FULL;
    if (verifies != authorities.isPresent()) {
      throw new ConfigurationException(
          "KINDRED_DATABASE_CA_FILE goes with sslmode=verify-full or verify-ca in KINDRED_DATABASE_URL; set both or neither");
    }
    if (verifies) {
      options.setTrustOptions(new PemTrustOptions().addCertPath(authorities.orElseThrow()));
      options.setHostnameVerificationAlgorithm(mode == SslMode.VERIFY_FULL ? "HTTPS" : "");
    } else if (mode != SslMode.DISABLE) {
      options.setTrustAll(true);
    }
  }

  /**
   * Connections for ending a prepared transaction or a query, which may be keeping all others
   * waiting.
   */
  public Session reserve() {
    return requireNonNull(reserve, "the pool is made at start");
  }
}
