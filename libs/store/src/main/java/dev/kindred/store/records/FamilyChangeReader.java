package dev.kindred.store.records;

import dev.kindred.api.access.CallerRole;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Set;

/** Lists a family's changes in the order of its counter, which is the order of their commits. */
public final class FamilyChangeReader extends ChangeReader {
  /**
   * One statement, and so one snapshot. A departure is listed for those who could see the record
   * before it, and cannot now. A record that no longer fits a scope's query leaves as well. What
   * went out of sight before the client started is not listed.
   */
  private static final String CHANGES =
      """
      select id, version, updated, change, case when sum(size) over (order by seq) <= $5 then body end, size, seq, type, patient
      from (
        select id, case when fit then version end as version, updated, change, case when fit then body end as body,
               case when fit then body_size(body) else 0 end as size, seq, type, patient
        from resource, fits($9::text::jsonb ->> type::text, vals, id, patient) fit
        where patient = $1 and seq > $2 and type + 0 = any ($3) and body is not null and labels & $8::int = 0
          and (fit or (version > 1 and seq > $10))
        union all
        select id, null, null, null, null, 0, max(seq), type, patient
        from departure d where patient = $1 and seq > $2 and type + 0 = any ($3) and labels & $8 = 0
          and not exists (
            select from resource r where r.type = d.type and r.id = d.id
              and case when r.labels & $8 = 0 then r.body is not null and r.patient = $1 else d.seq <= $10 end)
        group by patient, type, id
        order by seq limit $4) page
      where ($6::text[] is null or patient = any ($6)) and require_moved($7, null, array[$1::text])
      order by seq
      """;

  /**
   * Only writes that the caller could see count, or two starts would tell of a hidden one between
   * them.
   */
  private static final String LATEST =
      """
      select coalesce(greatest((select max(seq) from resource where patient = $1 and labels & $2::int = 0),
                               (select max(seq) from departure where patient = $1 and labels & $2 = 0)), 0)""";

  private final PatientKey patient;

  public FamilyChangeReader(Session session, Caller caller, PatientKey patient) {
    super(session, caller, patient.text());
    this.patient = patient;
  }

  @Override
  Uni<Long> latest() {
    return session
        .query(LATEST, Tuple.of(patient.text(), caller.reach().hiddenOf(patient.text())))
        .map(rows -> rows.iterator().next().getLong(0));
  }

  @Override
  public Uni<Stretch> after(Place place, Set<StoredType> types, int count, MemoryClaim memory) {
    Reach reach = caller.reach();
    return ChangeRows.fetch(
            memory,
            count,
            Limits.PAGE_BYTES,
            allowed ->
                session.query(
                    CHANGES,
                    Tuple.of(
                            patient.text(),
                            place.seq(),
                            codes(types),
                            count + 1L,
                            allowed,
                            reach.patientArray())
                        .addInteger(caller.generation())
                        .addInteger(reach.hiddenOf(patient.text()))
                        .addString(reach.filters().readingJson())
                        .addLong(place.begun())))
        .chain(rows -> stretch(place, rows, null, false));
  }

  @Override
  long view() {
    Reach reach = caller.reach();
    int cleared = reach.role() == CallerRole.STAFF ? reach.hidden() ^ CallerRole.STAFF.hidden() : 0;
    return reach.filters().reading().isEmpty()
        ? cleared
        : (long) reach.filters().readingJson().hashCode() << 8 | cleared;
  }
}
