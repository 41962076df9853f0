package dev.kindred.store.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.merge.Retired;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.References;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.records.PackedBody;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Undoes a merge. A record that it moved goes back with any later edits; one that was first written
 * afterwards stays, unless its source says whose it is.
 */
final class Unmerge {
  private static final String MOVED =
      "select m.* from family f join merged_record m on m.retired = f.patient where f.merged_with = $1 and f.merged_into = $2";

  private static final String WRITTEN_SINCE =
      """
      select type, id from resource r
      where patient = $2 and seq > (select merged_seq from family where patient = $1)
        and not exists (select from merged_record m join resource_version v using (pk, version)
                        where m.pk = r.pk and v.body = r.body and (v.version = r.version or m.retired = $1))
      order by seq limit 5000""";

  private static final String RECORDS =
      "select pk, 2 * body_size(body)::bigint from resource where pk in (select pk from ("
          + MOVED
          + ") moved)"
          + " and body is not null order by type, id for update";

  /** Its source says whose such a record is. */
  private static final String INGESTED_SINCE =
      """
      insert into merged_record
        select pk, 1, named from ingested where named in (select patient from family where merged_with = $1 and merged_into = $2)
        on conflict do nothing""";

  private static final String PORTION =
      """
      select distinct on (r.type, r.id) r.id, r.version, r.updated, r.change, r.body, before.body, r.type, m.retired, m.added,
             coalesce(r.body = after.body, false) as untouched,
             coalesce((m.version = 1 or before.patient = m.retired) and r.patient = $2, false) as returns
      from resource r join (%s) m using (pk)
        left join resource_version after on after.pk = r.pk and after.version = m.version
        left join superseded before on before.pk = r.pk and before.version = m.version - 1
      where r.pk = any ($3) order by r.type, r.id"""
          .formatted(MOVED);

  /**
   * Access goes by each version's own patient, and the survivor was never to see these: the other
   * patient's records, and their own Patient with the other's identifiers.
   */
  private static final String REFILE =
      """
      with moved as (
        select m.pk, m.version, m.added, case when m.added is null then m.retired else 'unmerged ' || m.retired end as patient
        from (%s) m
        where m.added is not null or m.version = 1
           or exists (select from superseded s where s.pk = m.pk and s.version = m.version - 1 and s.patient = m.retired)
      ), deleted as (
        update resource r set patient = m.patient, seq = null from moved m
        where r.pk = m.pk and r.body is null and r.patient = $2 and m.added is null
      )
      update superseded s set patient = m.patient from moved m where s.pk = m.pk and s.version >= m.version and s.patient = $2"""
          .formatted(MOVED);

  private static final String RELEASE =
      """
      with released as (
        update family set merged_into = null, merged_with = null, merged_seq = null, unmerged = true
        where merged_with = $1 and merged_into = $2 returning patient)
      delete from merged_record where retired in (select patient from released)""";

  private final MergeStep step;
  private final String source;
  private final String target;

  Unmerge(MergeStep step) {
    this.step = step;
    this.source = step.part().source();
    this.target = step.part().target();
  }

  void check(LockedFamilies families) {
    String mergedInto = families.mergedInto(source);
    if (!target.equals(mergedInto)) {
      throw Refusal.of(
          422,
          IssueType.BUSINESS_RULE,
          Retired.name(source)
              + (mergedInto == null
                  ? " is not merged into any patient"
                  : " was merged into " + Retired.name(mergedInto) + "; name that as the target"));
    }
    String later = families.mergedInto(target);
    if (later != null) {
      throw Refusal.of(
          422,
          IssueType.BUSINESS_RULE,
          "%s has since been merged into %s; undo that merge first"
              .formatted(Retired.name(target), Retired.name(later)));
    }
  }

  Uni<?> run() {
    return query(WRITTEN_SINCE)
        .invoke(
            rows ->
                rows.forEach(
                    row ->
                        step.part()
                            .writtenSince
                            .add(
                                StoredType.ofCode(row.getShort(0)).fhirName()
                                    + "/"
                                    + row.getString(1))))
        .chain(() -> query(INGESTED_SINCE))
        .chain(() -> query(RECORDS))
        .chain(records -> step.inPortions(records, this::restore))
        .chain(() -> query(REFILE))
        .chain(() -> query(RELEASE));
  }

  private Uni<RowSet<Row>> query(String sql) {
    return step.session().query(sql, Tuple.of(source, target));
  }

  private Uni<?> restore(Long[] pks) {
    return step.session()
        .query(PORTION, Tuple.of(source, target, pks))
        .chain(rows -> MergeStep.rewritten(rows, this::restored))
        .call(() -> step.keepUnconfirmed(pks, Map.of(target, source)))
        .chain(step::write);
  }

  private Optional<Write> restored(Row row) {
    Version record = Version.of(StoredType.ofCode(row.getShort("type")), row);
    byte[] before = PackedBody.in(row, 5);
    Write write =
        before != null && row.getBoolean("untouched")
            ? Write.replacing(record.stamp(), before, step.catalog())
            : Write.replacing(record.stamp(), requireNonNull(record.body()), step.catalog())
                .edited(undoing(row, before));
    if (Arrays.equals(requireNonNull(write.content()).body(), record.body())) {
      return Optional.empty();
    }
    if (row.getBoolean("returns")) {
      step.part().moved.add(record.stamp().reference());
    }
    return Optional.of(write);
  }

  /** Takes the merge out of a record that has been edited since. */
  private Predicate<ObjectNode> undoing(Row row, byte @Nullable [] before) {
    String added = row.getString("added");
    if (added != null) {
      step.part()
          .warn(
              IssueType.INCOMPLETE,
              target
                  + " was edited since, so it keeps any security label or result-patient that the merge gave it");
      return PatientAdditions.parse(added)::removeFrom;
    }
    String retired = row.getString("retired");
    LocalBases bases = step.catalog().bases();
    // Only the elements that named the source: others name the target in its own right.
    List<String> elements =
        before == null
            ? List.of("patient", "subject")
            : JsonReader.readTrusted(StoredBody.r5(before))
                .propertyStream()
                .filter(element -> References.patients(element.getValue(), bases).contains(retired))
                .map(Map.Entry::getKey)
                .toList();
    return resource ->
        References.repoint(
            Json.array().addAll(elements.stream().map(resource::path).toList()),
            Map.of(target, retired)::get,
            bases);
  }
}
