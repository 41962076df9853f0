package dev.kindred.store.records;

import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the {@link ChangeLog} as events: each version that a caller may see, and each removal. */
public final class EventReader {
  private static final int MAX_FOUND = 1000;

  /**
   * An arrival is a removal if the record no longer fits a scope's query. A departure is one unless
   * the caller may see the version that it made, whose arrival follows.
   */
  private static final String EVENTS =
      """
      select id, version, updated, change, case when sum(size) over so_far <= $1 then body end, size, seq, type, patient,
             case when sum(size) over so_far <= $1 then before end, happened
      from (
        select coalesce(l.id, v.id) as id, case when shown then v.version end as version, v.updated, v.change,
               case when shown and l.type = any ($8) then v.body end as body,
               case when shown and l.type = any ($8) then v.size else 0 end + coalesce(p.size, 0) as size,
               l.seq, l.type, v.patient, p.body as before, l.happened
        from %s l
          left join lateral (
            select *, size > 0 and labels & hidden_bits($5, $6, patient) = 0 and ($4::text[] is null or patient = any ($4)) is true as open
            from resource_version where pk = l.pk and version = l.version limit 1) v on true
          left join lateral (
            select body, size from resource_version where l.type = any ($9) and pk = l.pk and version = l.replaced
              and labels & hidden_bits($5, $6, patient) = 0 and ($4 is null or patient = any ($4)) is true
              and (l.id is null or v.labels & hidden_bits($5, $6, l.patient) = 0)
            limit 1) p on true,
          coalesce(v.open and ($7::text::jsonb ->> l.type::text is null
                               or version_fits($7::text::jsonb ->> l.type::text, l.pk, v.version)), false) shown
        where l.type = any ($3) and case
          when l.id is null then shown or (v.open and v.version > 1 and version_fits(null, l.pk, v.version))
          else v.open is not true and l.labels & hidden_bits($5, $6, l.patient) = 0 and ($4 is null or l.patient = any ($4)) end
        order by l.seq limit $2) page
      where $4 is null or require_moved($10, null, $4)
      window so_far as (order by seq)
      order by seq""";

  /**
   * One event.
   *
   * @param before the body of the version before it, if that was asked for and may be known
   */
  public record Event(LogEvent logged, ChangeReader.Changed changed, byte @Nullable [] before) {
    public Event asRemoval() {
      return new Event(logged, new ChangeReader.Changed(changed.name(), null), before);
    }
  }

  /** Events in order; there are no others up to {@code upTo}. */
  public record Events(List<Event> events, long upTo, boolean more) {}

  /** The state of the database, from before any events are read. */
  public record Start(Instant now, @Nullable Set<Integer> families) {}

  private final Session session;
  private final Caller caller;
  private final Set<StoredType> types;
  private final MemoryClaim memory;

  public EventReader(Session session, Caller caller, Set<StoredType> types, MemoryClaim memory) {
    this.session = session;
    this.caller = caller;
    this.types = types;
    this.memory = memory;
  }

  /** Refuses a place that this database did not give out. */
  public Uni<Start> start(LogPlace place) {
    return session
        .query(
            "select place_of($1, $2), clock_timestamp(), families_of($3)",
            Tuple.of(ChangeLog.MARKS, place.mark(), caller.reach().patientArray()))
        .map(rows -> rows.iterator().next())
        .map(
            row -> {
              if (row.getLong(0) == null || row.getLong(0) < place.seq()) {
                throw Refusal.of(
                    410,
                    IssueType.EXPIRED,
                    "A database was restored, so events may have been lost or undone. Set the status to requested, and then fetch your copy anew");
              }
              Integer[] families = row.getArrayOfIntegers(2);
              return new Start(
                  row.getOffsetDateTime(1).toInstant(),
                  families == null ? null : Set.copyOf(Arrays.asList(families)));
            });
  }

  /**
   * The next events after a place.
   *
   * @param compared the types whose events come with their bodies, and with those before
   */
  public Uni<Events> after(long seq, Set<StoredType> compared) {
    return ChangeLog.after(session, seq, caller.reach().patientArray())
        .chain(
            range ->
                range.isEmpty()
                    ? Uni.createFrom().item(new Events(List.of(), seq, range.more()))
                    : read(
                        range::rows,
                        compared,
                        compared,
                        Limits.PAGE_BYTES / 4,
                        range.upTo(),
                        range.more()));
  }

  /** Those at these places, as many as fit. */
  public Uni<Events> at(List<Long> seqs, Set<StoredType> withBody, long mostBytes) {
    return read(
        statement ->
            "(select * from logged_change where seq = any ("
                + statement.bind(seqs.toArray(Long[]::new))
                + "::bigint[]) order by seq offset 0)",
        withBody,
        Set.of(),
        mostBytes,
        Long.MAX_VALUE,
        false);
  }

  /** The place after some events. */
  public Uni<LogPlace> placeAfter(LogPlace from, Events events) {
    return events.upTo() == from.seq()
        ? Uni.createFrom().item(from)
        : ChangeLog.markOf(session, events.upTo()).map(mark -> new LogPlace(mark, events.upTo()));
  }

  private Uni<Events> read(
      Function<Statement, String> logRows,
      Set<StoredType> withBody,
      Set<StoredType> withBefore,
      long mostBytes,
      long end,
      boolean moreBeyond) {
    Reach reach = caller.reach();
    return ChangeRows.fetch(
            memory,
            MAX_FOUND,
            mostBytes,
            allowed -> {
              Statement statement = new Statement();
              Arrays.<@Nullable Object>asList(
                      allowed,
                      MAX_FOUND + 1L,
                      ChangeReader.codes(types),
                      reach.patientArray(),
                      reach.hidden(),
                      reach.selfText(),
                      reach.filters().readingJson(),
                      ChangeReader.codes(withBody),
                      ChangeReader.codes(withBefore),
                      caller.generation())
                  .forEach(statement::bind);
              return session.query(EVENTS.formatted(logRows.apply(statement)), statement.values());
            })
        .map(
            rows -> {
              List<Event> events = rows.page().stream().map(this::event).toList();
              return new Events(
                  events,
                  rows.more() ? events.get(events.size() - 1).logged().seq() : end,
                  rows.more() || moreBeyond);
            });
  }

  private Event event(Row row) {
    ChangeReader.Changed changed = ChangeReader.changed(caller, row);

    return new Event(
        new LogEvent(
            row.getLong("seq"),
            changed.name().type(),
            row.getOffsetDateTime("happened").toInstant()),
        changed,
        PackedBody.in(row, 9));
  }
}
