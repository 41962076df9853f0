package dev.kindred.relatedperson.ingest;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.merge.Retired;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.reading.Days;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.http.Offload;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.ingest.IngestedRecord;
import dev.kindred.store.merge.PatientAdditions;
import dev.kindred.store.records.Write;
import dev.kindred.store.records.WriteColumns;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides for each Patient of a batch whether it is its source's own record or a stored patient.
 * Only identifiers match, and birth dates can only speak against a match.
 */
final class PatientMatching {
  /** The lock keeps a merge from adding to a Patient between this and the write. */
  private static final String KNOWN =
      """
      select wanted.id, survivor_of('Patient/' || wanted.id), r.pk is not null,
             exists (select from ingested where pk = r.pk) or (body_text(r.body)::json #>> '{meta,source}' = $2) is true,
             was_erased(4::smallint, wanted.id) or is_erased('Patient/' || wanted.id),
             exists (select from family where patient = 'Patient/' || wanted.id and unmerged),
             array(select added from merged_record where pk = r.pk and added is not null order by version),
             r.body is not null
      from unnest($1::text[]) wanted (id)
        left join lateral (select pk, body from resource where type = 4 and id = wanted.id for update) r on true""";

  private static final String DIFFERENCES =
      """
      select (select string_agg(key, ', ' order by key)
              from jsonb_each(body_text(sent.body)::jsonb - 'meta' - 'text' - '@original' - '@kept')
              where not coalesce(kept.patient -> key @> value, false))
      from unnest($1::text[], $2::bytea[]) with ordinality sent (patient, body, place)
        left join lateral (select body_text(body)::jsonb as patient from resource where patient = sent.patient and type = 4 limit 1) kept on true
      order by place""";

  /** A Patient of the source who is a stored one, which is then left as it is. */
  private record Same(IngestedRecord record, String patient, boolean isNews) {}

  private final IngestStep step;
  private final Session session;
  private final IdentifierHolders holders;
  private final StandIns standIns;
  private final BatchResult result = new BatchResult();
  private final List<IngestedRecord> own = new ArrayList<>();
  private final List<Same> same = new ArrayList<>();

  PatientMatching(IngestStep step, Session session) {
    this.step = step;
    this.session = session;
    this.holders = new IdentifierHolders(step, session);
    this.standIns = new StandIns(step, session, holders, result);
  }

  Uni<BatchResult> run(List<IngestedRecord> patients, List<IngestLine> lookups) {
    String[] ids =
        patients.stream().map(record -> record.write().id()).sorted().toArray(String[]::new);
    List<IngestLine> lines =
        Stream.concat(patients.stream().map(IngestedRecord::line), lookups.stream()).toList();
    return holders
        .load(lines)
        .chain(() -> standIns.load(lines))
        .chain(() -> session.query(KNOWN, Tuple.of(ids, step.source())))
        .chain(
            rows ->
                Offload.always(
                    () -> {
                      Map<String, Row> known =
                          rows.stream()
                              .collect(Collectors.toMap(row -> row.getString(0), row -> row));
                      patients.forEach(
                          patient ->
                              decide(patient, requireNonNull(known.get(patient.write().id()))));
                      lookups.forEach(standIns::lookUp);
                      return own;
                    }))
        .chain(records -> step.store(session, records))
        .call(holders::rehearse)
        .call(standIns::noteAwaited)
        .call(this::tellSame)
        .map(result::with);
  }

  private void decide(IngestedRecord patient, Row known) {
    IngestLine line = patient.line();
    String key = PatientKey.ofId(line.id()).text();
    String survivor = known.getString(1);
    boolean isStored = known.getBoolean(2);
    standIns.arrived(line);
    if (survivor != null || (isStored && !known.getBoolean(3))) {
      same.add(new Same(patient, requireNonNullElse(survivor, key), false));
    } else if (line.resource() == null || (!isStored && known.getBoolean(4))) {
      own.add(patient);
    } else if (known.getBoolean(7) || known.getBoolean(5)) {
      keep(patient, known.getArrayOfStrings(6));
    } else {
      match(patient, key);
    }
  }

  /** A patient who is known by their id is never merged unasked. */
  private void keep(IngestedRecord patient, String[] additions) {
    IngestLine line = patient.line();
    List<String> others = names(holders.of(line));
    if (!others.isEmpty()) {
      result.report(
          line.noted(
              Severity.WARNING,
              IssueType.DUPLICATE,
              "it is %s, and shares an identifier with %s; if they are one person, use Patient/$merge"
                  .formatted(patient.write().reference(), Issue.firstOf(others, 5))));
    }
    Write write = patient.write();
    for (String added : additions) {
      write = write.edited(PatientAdditions.parse(added)::addTo);
    }
    holders.add(line);
    own.add(new IngestedRecord(line, write));
  }

  private void match(IngestedRecord patient, String key) {
    IngestLine line = patient.line();
    List<IdentifierHolders.Holder> found = holders.of(line);
    List<String> others = names(found);
    String meanwhile =
        "; nothing is guessed. Its records are filed under %s, until the data are corrected or Patient/$merge gives them to a patient"
            .formatted(key);
    Days born = Days.of(requireNonNull(line.resource()).path("birthDate"));
    if (others.isEmpty()) {
      holders.add(line);
      own.add(patient);
    } else if (others.size() > 1) {
      result.report(
          line.refused(
              IssueType.MULTIPLE_MATCHES,
              "it shares identifiers with several stored patients, "
                  + Issue.firstOf(others, 5)
                  + meanwhile));
    } else if (born != null
        && found.stream()
            .flatMap(holder -> Stream.ofNullable(Days.of(holder.born())))
            .anyMatch(born::excludes)) {
      result.report(
          line.refused(
              IssueType.CONFLICT,
              "it shares an identifier with "
                  + others.get(0)
                  + ", but their birth dates disagree"
                  + meanwhile));
    } else {
      result.matched(key, found.get(0).patient());
      standIns.matched(line);
      same.add(new Same(patient, found.get(0).patient(), true));
    }
  }

  private static List<String> names(List<IdentifierHolders.Holder> found) {
    return found.stream()
        .map(holder -> Retired.name(holder.patient()))
        .distinct()
        .sorted()
        .toList();
  }

  /** What the source says otherwise is not stored, and so must not pass in silence. */
  private Uni<?> tellSame() {
    if (same.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    String[] patients = same.stream().map(Same::patient).toArray(String[]::new);
    return Offload.always(
            () -> WriteColumns.of(same.stream().map(each -> each.record().write()).toList()))
        .chain(columns -> session.query(DIFFERENCES, Tuple.of(patients, columns.bodies())))
        .invoke(
            rows -> {
              Iterator<Same> each = same.iterator();
              rows.forEach(row -> tell(each.next(), row.getString(0)));
            });
  }

  private void tell(Same one, @Nullable String differences) {
    result.unchanged();
    if (one.isNews() || differences != null) {
      String text =
          "it is " + Retired.name(one.patient()) + ", who has its records and is left as stored";
      result.report(
          one.record()
              .line()
              .noted(
                  differences == null ? Severity.INFORMATION : Severity.WARNING,
                  IssueType.INFORMATIONAL,
                  differences == null
                      ? text
                      : text + ", though the source differs in " + differences));
    }
  }
}
