package dev.kindred.fmh.dstu1;

import dev.kindred.api.rest.HttpConditions;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.ReadStamp.Staleness;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Keeps an earlier copy of a FamilyHistory from replacing the current one. */
final class StaleCopies {
  /**
   * A FamilyHistory has its List's version, and the time of the latest of its records. Only this
   * server gives a version a suffix, so with one the time need not be found.
   */
  private static final String LOOK_UP =
      """
      select exists (
               select from resource r join resource_version v using (pk)
               where r.type = $1 and r.id = $2 and v.version = $3 and ($7::text[] is null or r.patient = any ($7))
          and r.labels & hidden_bits($8, $9, r.patient) = 0
                 and ($6 or span @> v.updated or exists (
                   select from resource_version m
                   where m.type = $5 and m.patient is not distinct from v.patient and m.labels & hidden_bits($8, $9, m.patient) = 0
                     and m.updated >= lower(span) and m.updated < upper(span)))),
             $7 is null and is_past_stamp($1 || '/' || $2, $3, case when $6 then '(,)' else span end)
      from (select $4::text::tstzrange) given (span)
      """;

  private StaleCopies() {}

  /** Runs under the {@link FamilyHistoryLock}, after any If-Match has been checked. */
  static Uni<?> refuse(
      Call call, @Nullable ReadStamp stamp, @Nullable StoredFamilyHistory current) {
    if (stamp == null
        || HttpConditions.of(call.request()).namesVersion()
        || (current != null && stamp.is(current.versionId(), current.updated()))) {
      return Uni.createFrom().voidItem();
    }
    String id = call.route().id();
    return call.session()
        .query(
            LOOK_UP,
            Tuple.from(
                Arrays.asList(
                    StoredType.LIST.code(),
                    id,
                    stamp.version(),
                    stamp.timeRange(),
                    StoredType.FAMILY_MEMBER_HISTORY.code(),
                    stamp.versionId().contains("."),
                    call.caller().reach().patientArray(),
                    call.caller().reach().hidden(),
                    call.caller().reach().selfText())))
        .invoke(
            rows -> {
              Row row = rows.iterator().next();
              String reference = FamilyHistoryHead.TYPE + "/" + id;
              if (row.getBoolean(0)) {
                throw current == null
                    ? stamp.refusal(Staleness.DELETED, reference, null)
                    : stamp.refusal(Staleness.SUPERSEDED, reference, current.versionId());
              }
              if (row.getBoolean(1)) {
                throw stamp.refusal(Staleness.ERASED, reference, null);
              }
            });
  }
}
