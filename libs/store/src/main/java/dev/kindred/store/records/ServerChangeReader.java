package dev.kindred.store.records;

import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Lists all changes that a caller may see, in the order of the {@link ChangeLog}. */
public final class ServerChangeReader extends ChangeReader {
  /**
   * An arrival is listed while its version is the current one. A departure is listed for those who
   * could see the record before it, and cannot now. A record that no longer fits a scope's query
   * leaves as well. What went out of sight before the client started is not listed.
   */
  private static final String CHANGES =
      """
      select id, version, updated, change, case when sum(size) over (order by seq) <= $1 then body end, size, seq, type, patient
      from (
        select coalesce(l.id, r.id) as id, case when shown then r.version end as version, r.updated, r.change,
               case when shown then r.body end as body, case when shown then body_size(r.body) else 0 end as size,
               l.seq, l.type, r.patient
        from %s l
          left join lateral (
            select *, labels & hidden_bits($5, $6, patient) = 0 as open,
                   body is not null and ($4::text[] is null or patient = any ($4)) is true as within
            from (select * from resource where l.id is null and pk = l.pk
                  union all select * from resource where type = l.type and id = l.id) found limit 1) r on true,
          coalesce(r.open and r.within and fits($7::text::jsonb ->> l.type::text, r.vals, r.id, r.patient), false) shown
        where l.type = any ($3) and case
          when l.id is null then
            r.version = l.version and (shown or (r.open and r.within and r.version > 1 and l.seq > $8))
          else not shown and l.labels & hidden_bits($5, $6, l.patient) = 0 and ($4 is null or l.patient = any ($4))
            and (l.seq > $8 or r.pk is null or (r.open and r.body is null)) end
        order by l.seq limit $2) page
      where $4 is null or require_moved($9, null, $4)
      order by seq""";

  public ServerChangeReader(Session session, Caller caller) {
    super(session, caller, ChangeLog.MARKS);
  }

  @Override
  Uni<Long> latest() {
    return ChangeLog.head(session).map(ChangeLog.Head::seq);
  }

  @Override
  public Uni<Stretch> after(Place place, Set<StoredType> types, int count, MemoryClaim memory) {
    return ChangeLog.after(session, place.seq(), caller.reach().patientArray())
        .chain(
            range ->
                (range.isEmpty()
                        ? Uni.createFrom().item(ChangeRows.NONE)
                        : ChangeRows.fetch(
                            memory,
                            count,
                            Limits.PAGE_BYTES,
                            allowed -> rows(range, place, types, count, allowed)))
                    .chain(rows -> stretch(place, rows, range.upTo(), range.more())));
  }

  private Uni<RowSet<Row>> rows(
      ChangeLog.Range range, Place place, Set<StoredType> types, int count, long allowed) {
    Reach reach = caller.reach();
    Statement statement = new Statement();
    Arrays.<@Nullable Object>asList(
            allowed,
            count + 1L,
            codes(types),
            reach.patientArray(),
            reach.hidden(),
            reach.selfText(),
            reach.filters().readingJson(),
            place.begun(),
            caller.generation())
        .forEach(statement::bind);
    return session.query(CHANGES.formatted(range.rows(statement)), statement.values());
  }

  @Override
  long view() {
    Reach reach = caller.reach();
    String[] patients = reach.patientArray();
    String all =
        reach.hidden()
            + " "
            + reach.selfText()
            + " "
            + reach.filters().readingJson()
            + (patients == null ? "" : Arrays.stream(patients).sorted().toList());
    return ByteBuffer.wrap(DigestUtils.sha256(all)).getLong();
  }
}
