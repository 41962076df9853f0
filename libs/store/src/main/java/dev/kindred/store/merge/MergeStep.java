package dev.kindred.store.merge;

import dev.kindred.api.internal.MergePart;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.records.RecordWriter;
import dev.kindred.store.records.Write;
import dev.kindred.store.records.WriteColumns;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One attempt at a service's part of a merge. The call's session is its transaction. */
public record MergeStep(Call call, MergePart.Kind kind, MergePart part, SearchCatalog catalog) {
  private static final int MAX_RECORDS = 250;
  private static final int MAX_BYTES = 512 << 10;

  /** Only a record that its source had not lost to an edit stays the source's. */
  private static final String KEEP_SOURCE =
      """
      update ingested i set version = r.version
      from unnest($1::smallint[], $2::text[]) written (type, id),
           lateral (select pk, version from resource where type = written.type and id = written.id limit 1) r
      where i.pk = r.pk and is_as_ingested(r.pk, r.version - 1)""";

  private static final String NOTE =
      """
      insert into merged_record
        select r.pk, r.version, written.retired, written.added
        from unnest($1::smallint[], $2::text[], $3::text[], $4::text[]) written (type, id, retired, added),
             lateral (select pk, version from resource where type = written.type and id = written.id limit 1) r
        on conflict do nothing""";

  /** A link that a merge rewrites is no more confirmed than it was. */
  private static final String KEEP_UNCONFIRMED =
      """
      insert into unconfirmed_link
        select u.pk, link_target(pair.successor)
        from unconfirmed_link u, unnest($2::text[], $3::text[]) pair (patient, successor)
        where u.pk = any ($1) and u.target = link_target(pair.patient) on conflict do nothing""";

  /**
   * A write that the merge of one retiring key causes.
   *
   * @param added what a surviving Patient gains by it
   */
  public record Move(String retired, Write write, @Nullable PatientAdditions added) {}

  public Session session() {
    return call.session();
  }

  /** Its authority over both patients is checked, and extends to whatever names them. */
  public Caller writer() {
    return call.caller().unaudited().with(Reach.ALL);
  }

  /** Stores the writes, and notes them for an unmerge. */
  public Uni<?> move(List<Move> moves) {
    @Nullable String[] added = new String[moves.size()];
    for (int i = 0; i < added.length; i++) {
      PatientAdditions gained = moves.get(i).added();
      added[i] = gained == null ? null : gained.text();
    }
    List<Write> writes = moves.stream().map(Move::write).toList();
    Tuple noted =
        WriteColumns.names(writes)
            .addValue(moves.stream().map(Move::retired).toArray(String[]::new))
            .addValue(added);
    return write(writes).chain(() -> session().query(NOTE, noted));
  }

  Uni<?> write(List<Write> writes) {
    // A put has content of the caller's, and so is an edit.
    Tuple own =
        WriteColumns.names(
            writes.stream().filter(write -> write.action() == Write.Action.PATCH).toList());
    return RecordWriter.write(session(), writer(), writes)
        .chain(() -> session().query(KEEP_SOURCE, own));
  }

  /** What {@code edit} makes of each row, whose body follows the columns of a version. */
  static <T> Uni<List<T>> rewritten(RowSet<Row> rows, Function<Row, Optional<T>> edit) {
    return Offload.parsingAside(
        rows.stream().mapToLong(row -> row.getDelegate().getBuffer(4).length()).sum(),
        () -> rows.stream().flatMap(row -> edit.apply(row).stream()).toList());
  }

  Uni<?> keepUnconfirmed(Long[] pks, Map<String, String> successors) {
    return session()
        .query(
            KEEP_UNCONFIRMED,
            Tuple.of(
                pks,
                successors.keySet().toArray(String[]::new),
                successors.values().toArray(String[]::new)));
  }

  /** Takes rows with a record's number and size, and works on a few of the records at a time. */
  Uni<?> inPortions(RowSet<Row> records, Function<Long[], Uni<?>> work) {
    List<Long[]> portions = new ArrayList<>();
    List<Long> portion = new ArrayList<>();
    long bytes = 0;
    long most = 0;
    for (Row record : records) {
      portion.add(record.getLong(0));
      bytes += record.getLong(1);
      most = Math.max(most, bytes);
      if (portion.size() == MAX_RECORDS || bytes >= MAX_BYTES) {
        portions.add(portion.toArray(Long[]::new));
        portion.clear();
        bytes = 0;
      }
    }
    if (!portion.isEmpty()) {
      portions.add(portion.toArray(Long[]::new));
    }
    call.request().memory().grow(most);
    return Concurrently.inTurn(portions, pks -> work.apply(pks).replaceWith(true));
  }
}
