package dev.kindred.store.bulk;

import dev.kindred.http.AsyncLoops;
import dev.kindred.store.sql.Session;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.ZoneOffset;

/** Removes what has expired, and takes up the exports of replicas that died. */
@Singleton
public class JobCleanup {
  private static final Duration EVERY = Duration.ofMinutes(1);

  private final Jobs jobs;
  private final ExportJobs exports;
  private final ExportListing listing;
  private final ImportJobs imports;
  private final Session session;

  JobCleanup(Jobs jobs, ExportJobs exports, ExportListing listing, ImportJobs imports, Pool pool) {
    this.jobs = jobs;
    this.exports = exports;
    this.listing = listing;
    this.imports = imports;
    this.session = new Session(pool);
  }

  void schedule(@Observes StartupEvent start, Vertx vertx) {
    vertx.setPeriodic(EVERY.toMillis(), timer -> soon());
  }

  public void soon() {
    jobs.inBackground(
        () ->
            listing
                .resumeAll()
                .chain(exports::removeExpired)
                .chain(imports::removeExpired)
                .chain(() -> deleteOrphans("export_page", "export_job"))
                .chain(() -> deleteOrphans("export_listing", "export_job"))
                .chain(() -> deleteOrphans("import_refusals", "import_job"))
                .chain(
                    () ->
                        delete(
                            "rehearsed",
                            "noted <= $1",
                            Tuple.of(jobs.oldestKept().atOffset(ZoneOffset.UTC)))));
  }

  private Uni<Void> deleteOrphans(String table, String jobTable) {
    return delete(table, "job not in (select id from " + jobTable + ")", Tuple.tuple());
  }

  /** In steps, each well within the time limit of a statement. */
  private Uni<Void> delete(String table, String condition, Tuple values) {
    String sql =
        "delete from "
            + table
            + " where ctid = any (array(select ctid from "
            + table
            + " where "
            + condition
            + " limit 1000))";
    return AsyncLoops.whilst(() -> session.query(sql, values).map(rows -> rows.rowCount() > 0));
  }
}
