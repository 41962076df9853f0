package dev.kindred.store.userdefinitions.reindex;

import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Admission;
import dev.kindred.http.AsyncLoops;
import dev.kindred.http.Concurrently;
import dev.kindred.http.FaultMapper;
import dev.kindred.store.sql.DatabaseFaults;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.CatalogSource;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.vertx.VertxContextSupport;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Works on whatever reindexing is due. Every replica does, and they take turns batch by batch. */
@Singleton
public class Reindexer {
  private static final Logger LOG = Logger.getLogger(Reindexer.class);
  private static final long IDLE_MILLIS = 2000;
  private static final long HELD_UP_MILLIS = 200;
  private static final long BUSY_MILLIS = 1;

  /** In this time a small database is reindexed, so that its server never refuses a request. */
  private static final Duration HEAD_START = Duration.ofSeconds(3);

  private final Catalogs catalogs;
  private final CatalogSource source;
  private final Admission admission;
  private final Session pool;
  private final Context context;
  private volatile boolean basesAdopted;
  private volatile boolean stopped;

  // These three belong to the context.
  private boolean running;
  private boolean woken;
  private long timer = -1;

  Reindexer(Catalogs catalogs, CatalogSource source, Admission admission, Pool pool, Vertx vertx) {
    this.catalogs = catalogs;
    this.source = source;
    this.admission = admission;
    this.pool = new Session(pool);
    this.context = vertx.getOrCreateContext();
  }

  void start(@Observes StartupEvent start) throws Throwable {
    // Before the first request, so that it sees this replica's bases. The rounds try again.
    long end = System.nanoTime() + HEAD_START.toNanos();
    VertxContextSupport.subscribeAndAwait(
        () ->
            AsyncLoops.whilst(
                    () -> round().map(rest -> rest == BUSY_MILLIS && System.nanoTime() - end < 0))
                .onFailure()
                .recoverWithNull());
    wake();
  }

  void stop(@Observes ShutdownEvent stop) {
    stopped = true;
  }

  /** Looks for work now, not at the next round. */
  public void wake() {
    context.runOnContext(now -> run());
  }

  private void run() {
    woken = running;
    if (running || stopped) {
      return;
    }
    running = true;
    context.owner().cancelTimer(timer);
    round()
        .onFailure()
        .recoverWithItem(Reindexer::afterFault)
        .subscribe()
        .with(millis -> context.runOnContext(now -> rest(millis)));
  }

  private void rest(long millis) {
    running = false;
    if (!stopped) {
      timer = context.owner().setTimer(woken ? 1 : millis, due -> run());
    }
  }

  /** A refusal means that the database or the memory is short for now. */
  private static long afterFault(Throwable fault) {
    if (DatabaseFaults.isStaleCatalog(fault)) {
      return 1;
    }
    if (!(fault instanceof Refusal)) {
      LOG.error(
          "Reindexing failed, and will be tried again: " + FaultMapper.withoutMessages(fault));
    }
    return IDLE_MILLIS;
  }

  private Uni<Catalogs.Checked> check() {
    return basesAdopted
        ? catalogs.check()
        : source.adoptBases(pool).invoke(adopted -> basesAdopted = adopted).chain(catalogs::check);
  }

  /** One batch of each type that needs it. Gives the time until the next round. */
  private Uni<Long> round() {
    return check()
        .chain(
            checked ->
                jobs(checked).chain(ofJobs -> withOutdated(ofJobs, checked.generation().catalog())))
        .map(
            advanced ->
                advanced.isEmpty()
                    ? IDLE_MILLIS
                    : advanced.contains(true) ? BUSY_MILLIS : HELD_UP_MILLIS);
  }

  private Uni<List<Boolean>> jobs(Catalogs.Checked checked) {
    return Concurrently.inTurn(
        List.copyOf(checked.state().jobs().keySet()),
        type ->
            batch(
                (session, memory) ->
                    ReindexBatch.run(session, checked.generation(), type, memory)));
  }

  private Uni<List<Boolean>> withOutdated(List<Boolean> ofJobs, SearchCatalog catalog) {
    Function<StoredType, Uni<Boolean>> reindexSome =
        type ->
            batch((session, memory) -> OutdatedRows.reindexSome(session, catalog, type, memory));
    return OutdatedRows.types(pool, catalog.byType().keySet())
        .chain(types -> Concurrently.inTurn(types, reindexSome))
        .map(others -> Stream.concat(ofJobs.stream(), others.stream()).toList());
  }

  private Uni<Boolean> batch(BiFunction<Session, MemoryClaim, Uni<Boolean>> work) {
    Admission.Ticket memory = admission.ticket();
    return pool.transaction(session -> work.apply(session, memory)).eventually(memory::close);
  }
}
