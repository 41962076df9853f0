package dev.kindred.store.records;

import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.MemoryClaim;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import java.util.List;
import java.util.function.Function;

/**
 * How many bytes of bodies a query may bring back. A first query runs on a small allowance and
 * reports the sizes; only if they pass it does the request claim the memory and ask again. So
 * nearly every read is one query, and no number of large ones can exhaust the heap.
 */
final class BodyAllowance {
  static final long FREE = 128 << 10;

  private BodyAllowance() {}

  /**
   * Runs a query until it has all it needs.
   *
   * @param query takes the allowance, and leaves out bodies beyond it
   * @param needed the bytes that its rows need in all
   */
  static Uni<RowSet<Row>> fetch(
      MemoryClaim memory,
      Function<Long, Uni<RowSet<Row>>> query,
      Function<RowSet<Row>, Long> needed) {
    return fetch(FREE, memory, query, needed);
  }

  private static Uni<RowSet<Row>> fetch(
      long allowed,
      MemoryClaim memory,
      Function<Long, Uni<RowSet<Row>>> query,
      Function<RowSet<Row>, Long> needed) {
    return query
        .apply(allowed)
        .chain(
            rows -> {
              long bytes = needed.apply(rows);
              if (bytes <= allowed) {
                return Uni.createFrom().item(rows);
              }
              // Some slack, so that records that grow meanwhile do not make it ask again and again.
              long more = bytes + FREE;
              memory.grow(more - allowed);
              return fetch(more, memory, query, needed);
            });
  }

  /** How many of these records one page holds, by the limit on its size. */
  static int fitting(List<Integer> sizes) {
    return fitting(sizes, Limits.PAGE_BYTES);
  }

  static int fitting(List<Integer> sizes, long mostBytes) {
    long bytes = 0;
    for (int i = 0; i < sizes.size(); i++) {
      bytes += sizes.get(i);
      if (bytes > mostBytes && i > 0) {
        return i;
      }
    }
    return sizes.size();
  }
}
