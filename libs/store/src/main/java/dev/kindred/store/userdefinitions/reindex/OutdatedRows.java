package dev.kindred.store.userdefinitions.reindex;

import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.search.IndexValues;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** Reindexes the rows that an earlier release indexed, which lack {@link IndexValues#FORMAT}. */
final class OutdatedRows {
  private static final String LOCK =
      "select pk, coalesce(body_size(body), 0) from resource where type + 0 = $1 and not vals ? '"
          + IndexValues.FORMAT
          + "' limit "
          + ReindexBatch.MAX_ROWS
          + " for update skip locked";

  private OutdatedRows() {}

  /** Those of the types that have such rows. */
  static Uni<List<StoredType>> types(Session session, Collection<StoredType> types) {
    return session
        .query(
            "select type from unnest($1::smallint[]) type where has_outdated(type)",
            Tuple.tuple().addValue(types.stream().map(StoredType::code).toArray(Short[]::new)))
        .map(rows -> rows.stream().map(row -> StoredType.ofCode(row.getShort(0))).toList());
  }

  /** One batch. False when others hold all that are left. */
  static Uni<Boolean> reindexSome(
      Session transaction, SearchCatalog catalog, StoredType type, MemoryClaim memory) {
    return transaction
        .query("select require_generation($1)", Tuple.of(catalog.generation()))
        .chain(() -> transaction.query(LOCK, Tuple.of((int) type.code())))
        .chain(
            locked ->
                transaction.query(
                    "select pk, id, body from resource where pk = any($1)",
                    Tuple.tuple()
                        .addValue(ReindexBatch.fitting(locked, memory).toArray(Long[]::new))))
        .map(rows -> rows.stream().map(StoredRow::of).toList())
        .call(rows -> new RowReindexing(transaction, catalog, type, Set.of()).apply(rows, false))
        .map(rows -> !rows.isEmpty());
  }
}
