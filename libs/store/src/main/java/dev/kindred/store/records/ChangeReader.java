package dev.kindred.store.records;

import dev.kindred.api.changes.SyncPosition;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lists changes in an order in which a write that commits late is never missed. */
public abstract sealed class ChangeReader permits FamilyChangeReader, ServerChangeReader {
  private static final int SEQ = 6;
  private static final int TYPE = 7;

  /** A record that changed, and its current version; none if it has left the caller's sight. */
  public record Changed(RecordName name, @Nullable Version version) {
    public long size() {
      return version == null ? 0 : version.size();
    }
  }

  /** A position, with the places in the order that its marks stand for. */
  public record Place(SyncPosition position, long seq, long begun) {}

  /** The changes after a position, and the position after them. */
  public record Stretch(List<Changed> changes, SyncPosition reached, boolean more) {}

  final Session session;
  final Caller caller;

  /** Under which its marks are kept. */
  private final String key;

  ChangeReader(Session session, Caller caller, String key) {
    this.session = session;
    this.caller = caller;
    this.key = key;
  }

  public abstract Uni<Stretch> after(
      Place place, Set<StoredType> types, int count, MemoryClaim memory);

  /** The place that the order has reached now. */
  abstract Uni<Long> latest();

  /**
   * Part of each mark: a caller who comes to see other records would miss their earlier changes.
   */
  abstract long view();

  public Uni<Place> start(long subject) {
    return latest()
        .chain(
            latest ->
                session
                    .query("select mark_at($1, 0), make_mark($1, $2)", Tuple.of(key, latest))
                    .map(rows -> rows.iterator().next())
                    .map(
                        row ->
                            new Place(
                                new SyncPosition(subject, row.getLong(1), row.getLong(0) ^ view()),
                                0,
                                latest)));
  }

  /** Refuses a position that this database did not give out. */
  public Uni<Place> known(SyncPosition position) {
    return session
        .query(
            "select place_of($1, $2), coalesce(place_of($1, $3), 0)",
            Tuple.of(key, position.mark() ^ view(), position.begun()))
        .map(rows -> rows.iterator().next())
        .map(
            row -> {
              if (row.getLong(0) == null) {
                throw Refusal.of(
                    410,
                    IssueType.EXPIRED,
                    "cursor: it is from before a restore of the database, from another server, or of a token with another clearance, query or set of patients; drop your copy, and start again without a cursor");
              }
              return new Place(position, row.getLong(0), row.getLong(1));
            });
  }

  /**
   * Takes a page of rows that have a version's columns and body, its size, the place and the type.
   *
   * @param end where the page ends if it holds all rows; null for its last row
   */
  Uni<Stretch> stretch(Place from, ChangeRows rows, @Nullable Long end, boolean moreBeyond) {
    List<Row> page = rows.page();
    long last = page.isEmpty() ? from.seq() : page.get(page.size() - 1).getLong(SEQ);
    // A record that departed twice is named once.
    List<Changed> changes = page.stream().map(row -> changed(caller, row)).distinct().toList();
    return marked(from, end == null || rows.more() ? last : end)
        .map(reached -> new Stretch(changes, reached, rows.more() || moreBeyond));
  }

  static Changed changed(Caller caller, Row row) {
    StoredType type = StoredType.ofCode(row.getShort(TYPE));
    return new Changed(
        new RecordName(type, row.getString(0)),
        row.getLong(1) == null ? null : Version.read(caller, type, row));
  }

  private Uni<SyncPosition> marked(Place from, long seq) {
    SyncPosition position = from.position();
    return seq == from.seq()
        ? Uni.createFrom().item(position)
        : markOf(session, key, seq)
            .map(mark -> new SyncPosition(position.subject(), position.begun(), mark ^ view()));
  }

  /** The mark of a place in the order with this key. */
  static Uni<Long> markOf(Session session, String key, long seq) {
    return session
        .query("select make_mark($1, $2)", Tuple.of(key, seq))
        .map(rows -> rows.iterator().next().getLong(0));
  }

  static Integer[] codes(Set<StoredType> types) {
    return types.stream().map(type -> (int) type.code()).toArray(Integer[]::new);
  }
}
