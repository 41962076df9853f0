package dev.kindred.store.records;

import dev.kindred.api.rest.TargetState;
import dev.kindred.api.search.Search;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Comparator;
import java.util.List;

/** What a write that first looks, and then acts on what it saw, holds meanwhile. */
public final class RecordLocks {
  /** Searches share this many locks for each type: PostgreSQL's table of locks is of fixed size. */
  private static final int LOCKS_PER_TYPE = 512;

  private static final int KINDRED = 0x4B1D0000;

  private RecordLocks() {}

  /**
   * Waits until no other conditional write with the same criteria is under way. The search must
   * then be a statement of its own, since a statement's snapshot is older than the locks it takes.
   */
  public static Uni<Void> onSearches(Session session, List<Search> searches) {
    Long[] keys =
        searches.stream()
            .map(
                search ->
                    (long) (KINDRED + search.type().code()) << 32
                        | Math.floorMod(search.identity().hashCode(), LOCKS_PER_TYPE))
            .distinct()
            .sorted()
            .toArray(Long[]::new);
    return session
        .query(
            "select count(pg_advisory_xact_lock(key)) from unnest($1::bigint[]) key",
            Tuple.of((Object) keys))
        .replaceWithVoid();
  }

  /** The state of a record, whoever may see it, under a lock if there is a record to lock. */
  public static Uni<TargetState> stateOf(Session session, RecordName record) {
    return session
        .query(
            "select body is not null, version, updated from resource where type = $1 and id = $2 for update",
            Tuple.of(record.type().code(), record.id()))
        .map(
            rows ->
                rows.stream()
                    .findFirst()
                    .map(
                        row ->
                            new TargetState(
                                row.getBoolean(0),
                                row.getLong(1).toString(),
                                row.getOffsetDateTime(2).toInstant()))
                    .orElse(TargetState.ABSENT));
  }

  /** Locks those of the records that exist, in the order in which writes lock them. */
  public static Uni<Void> onRecords(Session session, List<RecordName> records) {
    List<RecordName> sorted =
        records.stream()
            .sorted(Comparator.comparing(RecordName::type).thenComparing(RecordName::id))
            .toList();
    String sql =
        "select count(*) from unnest($1::smallint[], $2::text[]) wanted (type, id),"
            + " lateral (select from resource where type = wanted.type and id = wanted.id for update) locked";
    return session
        .query(
            sql,
            Tuple.of(
                sorted.stream().map(name -> name.type().code()).toArray(Short[]::new),
                sorted.stream().map(RecordName::id).toArray(String[]::new)))
        .replaceWithVoid();
  }
}
