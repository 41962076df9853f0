package dev.kindred.store.userdefinitions.reindex;

import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** One step of a type's reindexing, which commits together with the job's new position. */
final class ReindexBatch {
  static final int MAX_ROWS = 250;
  static final int MAX_BYTES = 512 << 10;

  /** The rows of other types lie in between, so the stretch that is looked at has a bound too. */
  private static final int WINDOW = 5000;

  private static final String JOB =
      "select wanted, complete, done_pk, last_pk, bases from reindex where type = $1 and complete < wanted for update skip locked";
  private static final String NEXT =
      "select pk, coalesce(body_size(body), 0) from resource where pk > $1 and pk <= $2 and type + 0 = $3 order by pk limit "
          + MAX_ROWS;
  private static final String CONCERNED =
      "select pk from resource r where pk = any($1) and ((body is not null and generation < $2 and ($3 or mentions(body, $4)))"
          + " or ($4 <> '{}' and exists (select from superseded s where s.pk = r.pk and mentions(s.body, $4)))) order by pk";

  /** A row that was written meanwhile is right already. */
  private static final String LOCK =
      "select pk, id, case when generation < $2 then body end from resource where pk = any($1) order by pk for update skip locked";

  private static final String ADVANCE =
      "update reindex set done_pk = $2, examined = examined + $3,"
          + " complete = case when $2 >= last_pk then wanted else complete end,"
          + " bases = case when $2 >= last_pk then '{}' else bases end where type = $1";

  private final Session session;
  private final StoredType type;
  private final MemoryClaim memory;
  private final int wanted;
  private final long from;
  private final long last;
  private final String[] bases;
  private final Set<String> pending;
  private final RowReindexing rewrite;

  private ReindexBatch(
      Session session, CatalogGeneration generation, StoredType type, MemoryClaim memory, Row job) {
    this.session = session;
    this.type = type;
    this.memory = memory;
    wanted = job.getInteger("wanted");
    from = job.getLong("done_pk");
    last = job.getLong("last_pk");
    bases = job.getArrayOfStrings("bases");
    pending = generation.laterThan(type, job.getInteger("complete"));
    rewrite = new RowReindexing(session, generation.catalog(), type, pending);
  }

  /** False when another replica has the job, or a write holds the next row. */
  static Uni<Boolean> run(
      Session transaction, CatalogGeneration generation, StoredType type, MemoryClaim memory) {
    return transaction
        .query("select require_generation($1)", Tuple.of(generation.catalog().generation()))
        .chain(() -> transaction.query(JOB, Tuple.of(type.code())))
        .chain(
            jobs ->
                jobs.size() == 0
                    ? Uni.createFrom().item(false)
                    : new ReindexBatch(
                            transaction, generation, type, memory, jobs.iterator().next())
                        .run());
  }

  private Uni<Boolean> run() {
    if (pending.isEmpty() && bases.length == 0) {
      // The parameter that it was for has been deleted.
      return advance(last, List.of());
    }
    long windowEnd = Math.min(last, from + WINDOW);
    return session
        .query(NEXT, Tuple.of(from, windowEnd, (int) type.code()))
        .chain(
            rows -> {
              List<Long> pks = fitting(rows, memory);
              boolean exhausted = pks.size() == rows.size() && pks.size() < MAX_ROWS;
              return reindex(pks, exhausted ? windowEnd : pks.get(pks.size() - 1));
            });
  }

  /** Of rows with a number and a size, the first that make one batch. Claims their memory. */
  static List<Long> fitting(Iterable<Row> rows, MemoryClaim memory) {
    List<Long> pks = new ArrayList<>();
    long bytes = 0;
    for (Row row : rows) {
      if (!pks.isEmpty() && bytes + row.getInteger(1) > MAX_BYTES) {
        break;
      }
      pks.add(row.getLong(0));
      bytes += row.getInteger(1);
    }
    memory.grow(bytes);
    return pks;
  }

  private Uni<Boolean> reindex(List<Long> pks, long end) {
    return session
        .query(CONCERNED, Tuple.of(pks.toArray(Long[]::new), wanted, !pending.isEmpty(), bases))
        .map(rows -> rows.stream().map(row -> row.getLong(0)).toList())
        .chain(
            concerned ->
                session
                    .query(LOCK, Tuple.of(concerned.toArray(Long[]::new), wanted))
                    .map(rows -> rows.stream().map(StoredRow::of).toList())
                    .chain(locked -> rewriteLocked(concerned, locked, pks, end)));
  }

  /** The job never passes a row that it could not lock: that write may roll back. */
  private Uni<Boolean> rewriteLocked(
      List<Long> concerned, List<StoredRow> locked, List<Long> pks, long end) {
    int held = 0;
    while (held < locked.size() && locked.get(held).pk() == concerned.get(held)) {
      held++;
    }
    long reached = held == concerned.size() ? end : concerned.get(held) - 1;
    return rewrite
        .apply(locked.subList(0, held), bases.length > 0)
        .chain(() -> advance(reached, pks));
  }

  private Uni<Boolean> advance(long reached, List<Long> pks) {
    if (reached == from && reached < last) {
      return Uni.createFrom().item(false);
    }
    long examined = pks.stream().filter(pk -> pk <= reached).count();
    return session.query(ADVANCE, Tuple.of(type.code(), reached, examined)).replaceWith(true);
  }
}
