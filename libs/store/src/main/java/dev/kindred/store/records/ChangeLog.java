package dev.kindred.store.records;

import dev.kindred.api.internal.LogNews;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.http.AsyncLoops;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The one order of all of a service's changes: see V15__change_log.sql. */
public final class ChangeLog {
  /** The key of its marks, which is no patient's. */
  static final String MARKS = "";

  /** The most rows that one request looks through, whatever it finds. */
  private static final int MAX_SCANNED = 20_000;

  private static final int MAX_FAMILIES_TOLD = 2000;

  /**
   * The last place that is given out.
   *
   * @param more whether committed changes may still wait for theirs
   */
  record Head(long seq, boolean more) {}

  /**
   * A part of the log that is cheap to read.
   *
   * @param more whether the log goes on beyond it
   */
  record Range(long after, long upTo, String @Nullable [] patients, boolean more) {
    boolean isEmpty() {
      return upTo == after;
    }

    /** The rows in order, with some of other patients among them. */
    String rows(Statement statement) {
      String within = "seq > " + statement.bind(after) + " and seq <= " + statement.bind(upTo);
      if (patients == null) {
        return "(select * from logged_change where " + within + " order by seq offset 0)";
      }
      String families = "(select families_of(" + statement.bind(patients) + "))::int[]";
      return upTo - after <= MAX_SCANNED
          ? "(select * from logged_change where "
              + within
              + " and family + 0 = any ("
              + families
              + ") order by seq offset 0)"
          : "(select * from (select * from logged_change where family = any ("
              + families
              + ") offset 0) own where "
              + within
              + " order by seq offset 0)";
    }
  }

  private ChangeLog() {}

  /** Places what is committed by now. Not within a transaction. */
  static Uni<Head> head(Session session) {
    return session
        .query("select reached, more from order_changes()", Tuple.tuple())
        .map(rows -> rows.iterator().next())
        .map(row -> new Head(row.getLong(0), row.getBoolean(1)));
  }

  public static Uni<Void> placeAll(Session session) {
    return AsyncLoops.whilst(() -> head(session).map(Head::more));
  }

  /** What follows a place, for these patients or else for all. */
  static Uni<Range> after(Session session, long seq, String @Nullable [] patients) {
    return head(session)
        .map(
            head -> {
              long upTo = patients == null ? Math.min(head.seq(), seq + MAX_SCANNED) : head.seq();
              return new Range(seq, upTo, patients, head.more() || upTo < head.seq());
            });
  }

  static Uni<Long> markOf(Session session, long seq) {
    return ChangeReader.markOf(session, MARKS, seq);
  }

  /** The place after all that is committed. */
  public static Uni<LogPlace> end(Session session) {
    return placeAll(session)
        .chain(() -> head(session))
        .chain(head -> markOf(session, head.seq()).map(mark -> new LogPlace(mark, head.seq())));
  }

  /** Which families have changed after a place. */
  public static Uni<LogNews> news(Session session, long after) {
    return head(session)
        .chain(
            head -> {
              long count = head.seq() - after;
              if (count <= 0 || count > MAX_FAMILIES_TOLD) {
                return Uni.createFrom().item(new LogNews(head.seq(), count == 0 ? Set.of() : null));
              }
              return session
                  .query(
                      "select array(select distinct coalesce(family, 0) from change_log where seq > $1 and seq <= $2)",
                      Tuple.of(after, head.seq()))
                  .map(
                      rows ->
                          new LogNews(
                              head.seq(), Set.of(rows.iterator().next().getArrayOfIntegers(0))));
            });
  }
}
