package dev.kindred.fmh.ingest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.ingest.IngestedRecord;
import dev.kindred.store.ingest.Verdict;
import dev.kindred.store.records.PackedBody;
import dev.kindred.store.records.Write;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts a batch's Conditions into their ONESELF records, and takes them out of any other. */
final class OneselfRecords {
  private static final StoredType TYPE = StoredType.FAMILY_MEMBER_HISTORY;

  private static final String STORED =
      "select id, body from resource where type = "
          + TYPE.code()
          + " and id = any ($1) and body is not null";

  private static final String HOLD =
      """
      with changed as (
        select r.pk, c.updated, c.id, c.held
        from unnest($1::text[], $2::text[], $3::timestamptz[], $4::boolean[]) c (record, id, updated, held),
             lateral (select pk from resource where type = %s and id = c.record limit 1) r
      ), dropped as (delete from ingested_condition where (pk, id) in (select pk, id from changed where not held))
      insert into ingested_condition select pk, updated, id from changed where held
        on conflict (pk, id) do update set updated = excluded.updated"""
          .formatted(TYPE.code());

  /** The id of a record that has a Condition, and the time that its source gave that. */
  record Holder(String condition, String record, @Nullable Instant updated) {
    boolean isLaterThan(IngestLine line) {
      return updated != null && line.updated() != null && line.updated().isBefore(updated);
    }
  }

  /** A line's entry goes into a record, or out of it. After an import, it may be there unnoted. */
  private record Edit(IngestLine line, String record, boolean held, boolean isNoted) {}

  private final IngestStep step;
  private final Session session;
  private final List<IngestLine> lines;
  private final List<Edit> wanted = new ArrayList<>();
  private final List<Edit> made = new ArrayList<>();
  private final Map<String, Refusal> refusals = new HashMap<>();

  OneselfRecords(
      IngestStep step, Session session, List<IngestLine> lines, Map<String, List<Holder>> holders) {
    this.step = step;
    this.session = session;
    this.lines = lines;
    for (IngestLine line : lines) {
      String home = line.resource() == null ? null : line.resource().path("id").asText();
      List<String> noted =
          holders.getOrDefault(line.id(), List.of()).stream().map(Holder::record).toList();
      if (home != null) {
        wanted.add(new Edit(line, home, true, noted.contains(home)));
      }
      noted.stream()
          .filter(record -> !record.equals(home))
          .forEach(record -> wanted.add(new Edit(line, record, false, true)));
    }
  }

  Uni<BatchResult> update() {
    return session
        .query(
            STORED,
            Tuple.of((Object) wanted.stream().map(Edit::record).distinct().toArray(String[]::new)))
        .map(
            rows ->
                rows.stream()
                    .collect(
                        Collectors.toMap(
                            row -> row.getString(0), row -> requireNonNull(PackedBody.in(row, 1)))))
        .chain(
            stored ->
                Offload.parsingAside(
                    stored.values().stream().mapToLong(body -> body.length).sum(),
                    () -> edited(stored)))
        .chain(records -> step.write(session, records))
        .call(this::noteHolders)
        .map(this::result);
  }

  private List<IngestedRecord> edited(Map<String, byte[]> stored) {
    List<IngestedRecord> records = new ArrayList<>();
    wanted.stream()
        .collect(Collectors.groupingBy(Edit::record))
        .forEach(
            (id, edits) -> {
              byte[] body = stored.get(id);
              ObjectNode record = Json.resource(TYPE.fhirName()).put("id", id);
              if (body != null) {
                record.setAll(JsonReader.readTrusted(StoredBody.r5(body)));
              }
              if (apply(edits, record)) {
                try {
                  IngestLine line = new IngestLine(0, "", TYPE.fhirName(), id, null, null);
                  records.add(new IngestedRecord(line, write(id, record)));
                } catch (Refusal refusal) {
                  refusals.put(id, refusal);
                }
              }
            });
    return records;
  }

  /**
   * The entries stand in the order of their ids, so that the order of the lines leaves no trace.
   */
  private boolean apply(List<Edit> edits, ObjectNode record) {
    Map<String, JsonNode> entries = new TreeMap<>();
    record.path("condition").forEach(entry -> entries.put(entry.path("id").asText(), entry));
    JsonNode patient = record.path("patient");
    int before = made.size();
    for (Edit edit : edits) {
      ObjectNode alone = edit.held() ? edit.line().resource() : null;
      if (alone == null) {
        entries.remove(edit.line().id());
        made.add(edit);
      } else {
        JsonNode entry = alone.at("/condition/0");
        if (!entry.equals(entries.put(edit.line().id(), entry))
            || !patient.equals(alone.path("patient"))
            || !edit.isNoted()) {
          record.setAll(alone);
          made.add(edit);
        }
      }
    }
    record.putArray("condition").addAll(entries.values());
    return made.size() > before;
  }

  private Write write(String id, ObjectNode record) {
    if (record.path("condition").isEmpty()) {
      return Write.deletion(TYPE, id, Precondition.NONE);
    }
    FhirRequest request =
        step.call().request().withReleases(Releases.DEFAULT).withBudget(Budget.ofRequest());
    return step.intake()
        .accept(request, Write.Action.PUT, TYPE, id, Precondition.NONE, record)
        .write();
  }

  private Uni<?> noteHolders(Map<String, Verdict> verdicts) {
    List<Edit> done =
        made.stream()
            .filter(
                edit ->
                    verdictOn(edit, verdicts) == Verdict.STORED
                        || verdictOn(edit, verdicts) == Verdict.SAME)
            .toList();
    if (done.isEmpty() || step.dryRun() != null) {
      return Uni.createFrom().voidItem();
    }
    @Nullable OffsetDateTime[] times = new OffsetDateTime[done.size()];
    for (int i = 0; i < times.length; i++) {
      Instant updated = done.get(i).line().updated();
      times[i] = updated == null ? null : updated.atOffset(ZoneOffset.UTC);
    }
    return session.query(
        HOLD,
        Tuple.of(
            done.stream().map(Edit::record).toArray(String[]::new),
            done.stream().map(edit -> edit.line().id()).toArray(String[]::new),
            times,
            done.stream().map(Edit::held).toArray(Boolean[]::new)));
  }

  /** Null if its record was refused. */
  private static @Nullable Verdict verdictOn(Edit edit, Map<String, Verdict> verdicts) {
    return verdicts.get(reference(edit));
  }

  private static String reference(Edit edit) {
    return TYPE.fhirName() + "/" + edit.record();
  }

  /** A line that changes two records has the worse of their verdicts. */
  private BatchResult result(Map<String, Verdict> verdicts) {
    BatchResult result = new BatchResult();
    Map<String, List<Edit>> byLine =
        made.stream().collect(Collectors.groupingBy(edit -> edit.line().id()));
    for (IngestLine line : lines) {
      List<Edit> edits = byLine.getOrDefault(line.id(), List.of());
      Optional<Refusal> refusal =
          edits.stream()
              .flatMap(edit -> Stream.ofNullable(refusals.get(edit.record())))
              .findFirst();
      if (refusal.isPresent()) {
        result.report(line.refused(refusal.get()));
      } else {
        Function<Edit, Verdict> verdict = edit -> requireNonNull(verdictOn(edit, verdicts));
        edits.stream()
            .max(Comparator.comparing(verdict))
            .ifPresentOrElse(
                worst -> verdict.apply(worst).tell(result, line, reference(worst)),
                result::unchanged);
      }
    }
    return result;
  }
}
