package dev.kindred.store.merge;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.kindred.api.internal.MergePart;
import dev.kindred.api.merge.Retired;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.References;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Reach;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Points the records that name some patients at their survivors, and retires those patients. */
final class Merge {
  /**
   * The families' own records, and any other that an indexed reference ties to them. The two
   * Patients are left to the service's {@link MergeRules}, and other retired ones as they are.
   */
  private static final String NAMING =
      """
      select pk, body_size(body)::bigint from resource
      where pk = any (array(
          select pk from resource where patient = any ($1) and type <> 4
          union
          select pk from unnest($2::bigint[]) hash, lateral (select * from resource where keys && array[hash] offset 0) keyed
          where exists (select from jsonb_path_query(vals, '$.*[*]') v where concat((v ->> 'y') || '/', v ->> 'r') = any ($1))
            and not (type = 4 and (patient = any ($1 || $3::text[]) or survivor_of(patient) is not null))))
        and body is not null
      order by type, id for update""";

  /** A merge that is sent again keeps its place. An ingest matches only a Patient who is stored. */
  private static final String RETIRE =
      """
      with revived as (update family set erased = false where patient = any ($2) and erased)
      update family f
      set merged_into = pair.survivor, merged_with = coalesce($3, pair.retired),
          merged_seq = (select seq from family where patient = pair.survivor)
      from unnest($1::text[], $2::text[]) pair (retired, survivor) where f.patient = pair.retired and f.merged_into is null""";

  private static final String NAMESAKES =
      "select distinct patient from resource where patient = any ($1) and body is not null and labels & $2::int = 0";

  private final MergeStep step;
  private final Map<String, String> pairs;

  Merge(MergeStep step) {
    this.step = step;
    this.pairs = step.part().pairs;
  }

  /** Refuses a client's merge that cannot be, and drops the further pairs that cannot. */
  void check(LockedFamilies families) {
    MergePart part = step.part();
    if (step.kind() == MergePart.Kind.MERGE) {
      String source = part.source();
      String target = part.target();
      if (source.equals(target)) {
        throw Refusal.of(
            422,
            IssueType.BUSINESS_RULE,
            "The source and the target are the same patient, " + Retired.name(source));
      }
      for (String patient :
          target.equals(families.mergedInto(source)) ? List.of(target) : List.of(source, target)) {
        String survivor = families.survivor(patient);
        if (survivor != null) {
          throw Retired.refusal(422, patient, survivor);
        }
      }
    } else if (pairs.values().stream().anyMatch(target -> families.survivor(target) != null)) {
      // The gateway sends the match again, and it is then made with the survivor.
      throw Refusal.unavailable(IssueType.TRANSIENT, "A matched patient has just been merged");
    }
    pairs
        .entrySet()
        .removeIf(
            pair ->
                pair.getKey().equals(pair.getValue())
                    || !requireNonNullElse(families.mergedInto(pair.getKey()), pair.getValue())
                        .equals(pair.getValue()));
  }

  Uni<?> moveRecords() {
    Long[] hashes =
        pairs.keySet().stream()
            .flatMap(
                key ->
                    step
                        .catalog()
                        .keysOfReferencesTo(new PatientKey(key).id().orElse(key))
                        .stream())
            .toArray(Long[]::new);
    return step.session()
        .query(Statement.PLAN_EACH_TIME + NAMING, Tuple.of(sources(), hashes, targets()))
        .chain(records -> step.inPortions(records, this::move));
  }

  private Uni<?> move(Long[] pks) {
    String sql =
        "select "
            + Version.COLUMNS
            + ", body, type, patient from resource where pk = any ($1) order by type, id";
    return step.keepUnconfirmed(pks, pairs)
        .chain(() -> step.session().query(sql, Tuple.of((Object) pks)))
        .chain(rows -> MergeStep.rewritten(rows, this::move))
        .chain(step::move);
  }

  private Optional<MergeStep.Move> move(Row row) {
    Version record = Version.of(StoredType.ofCode(row.getShort("type")), row);
    LocalBases bases = step.catalog().bases();
    List<String> named = new ArrayList<>();
    byte[] body =
        StoredBody.edited(
            requireNonNull(record.body()),
            resource -> {
              References.patients(resource, bases).stream()
                  .filter(pairs::containsKey)
                  .forEach(named::add);
              return References.repoint(resource, pairs::get, bases);
            });
    if (body == null) {
      return Optional.empty();
    }
    String patient = row.getString("patient");
    boolean isOwn = pairs.containsKey(patient);
    if (isOwn && step.kind() == MergePart.Kind.MERGE) {
      step.part().moved.add(record.stamp().reference());
    }
    return Optional.of(
        new MergeStep.Move(
            isOwn ? patient : named.get(0),
            Write.replacing(record.stamp(), body, step.catalog()),
            null));
  }

  Uni<?> retire() {
    String lead = step.kind() == MergePart.Kind.MERGE ? step.part().source() : null;
    return step.session().query(RETIRE, Tuple.of(sources(), targets(), lead));
  }

  Uni<?> noteNamesakes() {
    Reach reach = step.call().caller().reach();
    String[] keys =
        step.part().namesakes.stream()
            .filter(key -> reach.includes(new PatientKey(key)))
            .toArray(String[]::new);
    String text =
        "Records that name their patient by the source's %s are a family of their own, and stay; to move them too, send the merge again with that as source-patient-identifier";
    return step.session()
        .query(NAMESAKES, Tuple.of(keys, reach.hidden()))
        .invoke(
            rows ->
                rows.forEach(
                    row ->
                        step.part()
                            .warn(
                                IssueType.INCOMPLETE,
                                text.formatted(Retired.name(row.getString(0))))));
  }

  private String[] sources() {
    return pairs.keySet().toArray(String[]::new);
  }

  private String[] targets() {
    return pairs.values().toArray(String[]::new);
  }
}
