package dev.kindred.store.records;

import dev.kindred.api.rest.MemoryClaim;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import java.util.List;
import java.util.function.Function;

/** Those rows of a query for changes that fit on a page, and whether it gave more. */
record ChangeRows(List<Row> page, boolean more) {
  static final ChangeRows NONE = new ChangeRows(List.of(), false);

  /**
   * Runs a query with the column {@code size}.
   *
   * @param query takes the {@link BodyAllowance}
   */
  static Uni<ChangeRows> fetch(
      MemoryClaim memory, int count, long mostBytes, Function<Long, Uni<RowSet<Row>>> query) {
    return BodyAllowance.fetch(
            memory,
            query,
            rows -> of(rows, count, mostBytes).page.stream().mapToLong(ChangeRows::size).sum())
        .map(rows -> of(rows, count, mostBytes));
  }

  private static ChangeRows of(RowSet<Row> rows, int count, long mostBytes) {
    List<Row> wanted = rows.stream().limit(count).toList();
    List<Row> page =
        wanted.subList(
            0, BodyAllowance.fitting(wanted.stream().map(ChangeRows::size).toList(), mostBytes));
    return new ChangeRows(page, rows.size() > page.size());
  }

  private static int size(Row row) {
    return row.getInteger("size");
  }
}
