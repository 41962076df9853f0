package dev.kindred.fmh.ingest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.ingest.SourceIds;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.SecurityLabel;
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
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a batch's Conditions into their ONESELF records, and takes them out of those that they
 * leave.
 */
final class OneselfRecords {
  private static final StoredType TYPE = StoredType.FAMILY_MEMBER_HISTORY;

  /** With a verdict on those that may not be written, so that no Condition moves by half. */
  private static final String STORED =
      """
      select wanted.id, r.body,
             case when r.pk is null then case when was_erased(%1$s::smallint, wanted.id) then 'ERASED' end
                  when exists (select from ingested where pk = r.pk) and not is_as_ingested(r.pk, r.version) then 'EDITED' end
      from unnest($1::text[]) wanted (id)
        left join lateral (select pk, version, body from resource where type = %1$s and id = wanted.id limit 1) r on true"""
          .formatted(TYPE.code());

  /** A new label hides a Condition in the earlier versions of the record that it leaves too. */
  private static final String HIDE_EARLIER =
      """
      update superseded s set labels = s.labels | former.labels
      from (select id, bit_or(labels) as labels from unnest($1::text[], $2::int[]) one (id, labels) group by id) former
      where s.pk = (select pk from resource where type = %s and id = former.id)"""
          .formatted(TYPE.code());

  /**
   * What a line makes of its Condition.
   *
   * @param alone the record with only this entry; null if the Condition is to be in none
   */
  record Change(
      IngestLine line, KeptCondition before, KeptCondition after, @Nullable ObjectNode alone) {
    /**
     * One with a label that hides goes to a record of its own, so that it neither shows nor hides
     * others.
     */
    static Change of(SourceIds ids, IngestLine line, KeptCondition before) {
      Instant updated = line.updated() == null ? before.updated() : line.updated();
      ObjectNode sent = line.resource();
      if (sent == null || sent.isEmpty()) {
        return new Change(line, before, new KeptCondition(null, before.labels(), updated), null);
      }
      int labels =
          SecurityLabel.highestIn(List.of(sent)).stream()
              .mapToInt(SecurityLabel::bits)
              .reduce(before.labels(), (one, other) -> one | other);
      String id =
          labels == 0
              ? sent.path("id").asText()
              : ids.of("ONESELF", sent.path("id").asText() + " " + labels);
      ObjectNode alone = sent.deepCopy().put("id", id);
      ObjectNode meta = alone.withObjectProperty("meta").without("security");
      SecurityLabel.ofBits(labels)
          .forEach(label -> meta.withArrayProperty("security").add(label.coding()));
      return new Change(line, before, new KeptCondition(id, labels, updated), alone);
    }

    List<String> records() {
      return Stream.of(after.record(), before.record())
          .flatMap(Stream::ofNullable)
          .distinct()
          .toList();
    }
  }

  private final IngestStep step;
  private final Session session;
  private final List<Change> changes;
  private final Map<String, ObjectNode> records = new HashMap<>();
  private final Map<String, Verdict> verdicts = new HashMap<>();
  private final Map<String, Refusal> refusals = new HashMap<>();
  private final Set<Change> unchanged = Collections.newSetFromMap(new IdentityHashMap<>());

  OneselfRecords(IngestStep step, Session session, List<Change> changes) {
    this.step = step;
    this.session = session;
    this.changes = changes;
  }

  Uni<BatchResult> update() {
    String[] ids =
        changes.stream()
            .flatMap(change -> change.records().stream())
            .distinct()
            .toArray(String[]::new);
    return session
        .query(STORED, Tuple.of((Object) ids))
        .chain(rows -> Offload.parsingAside(step.batch().bytes(), () -> edited(rows)))
        .chain(edited -> step.write(session, edited))
        .invoke(
            written ->
                written.forEach(
                    (reference, verdict) ->
                        verdicts.put(reference.substring(reference.indexOf('/') + 1), verdict)))
        .chain(this::settle);
  }

  private List<IngestedRecord> edited(RowSet<Row> stored) {
    for (Row row : stored) {
      byte[] body = PackedBody.in(row, 1);
      ObjectNode record = Json.resource(TYPE.fhirName()).put("id", row.getString(0));
      records.put(
          row.getString(0),
          body == null ? record : record.setAll(JsonReader.readTrusted(StoredBody.r5(body))));
      if (row.getString(2) != null) {
        verdicts.put(row.getString(0), Verdict.valueOf(row.getString(2)));
      }
    }
    changes.stream().filter(this::isInPlace).forEach(unchanged::add);
    Map<String, IngestLine> edited = new HashMap<>();
    for (Change change : changes) {
      if (!unchanged.contains(change)
          && change.records().stream().noneMatch(verdicts::containsKey)) {
        for (String id : change.records()) {
          apply(change, id);
          edited.put(id, change.line());
        }
      }
    }
    List<IngestedRecord> writes = new ArrayList<>();
    edited.forEach(
        (id, line) -> {
          try {
            // The record has no time of its own.
            writes.add(
                new IngestedRecord(
                    new IngestLine(0, "", TYPE.fhirName(), id, null, null, line.named()),
                    write(id)));
          } catch (Refusal refusal) {
            refusals.put(id, refusal);
          }
        });
    return writes;
  }

  private boolean isInPlace(Change change) {
    ObjectNode alone = change.alone();
    ObjectNode record = records.get(change.after().record());
    return Objects.equals(change.before().record(), change.after().record())
        && (alone == null
            || (record != null
                && record.path("patient").equals(alone.path("patient"))
                && record
                    .path("condition")
                    .valueStream()
                    .anyMatch(alone.at("/condition/0")::equals)));
  }

  /**
   * The entries stand in the order of their ids, so that the order of the lines leaves no trace.
   */
  private void apply(Change change, String id) {
    ObjectNode record = requireNonNull(records.get(id));
    List<JsonNode> entries =
        new ArrayList<>(
            record
                .path("condition")
                .valueStream()
                .filter(entry -> !entry.path("id").asText().equals(change.line().id()))
                .toList());
    if (change.alone() != null && id.equals(change.after().record())) {
      entries.add(change.alone().at("/condition/0"));
      record.setAll(change.alone());
    }
    entries.sort(Comparator.comparing(entry -> entry.path("id").asText()));
    record.putArray("condition").addAll(entries);
  }

  private Write write(String id) {
    ObjectNode record = requireNonNull(records.get(id));
    if (record.path("condition").isEmpty()) {
      return Write.deletion(TYPE, id, Precondition.NONE);
    }
    FhirRequest request =
        step.call().request().withReleases(Releases.DEFAULT).withBudget(Budget.ofRequest());
    return step.intake()
        .accept(request, Write.Action.PUT, TYPE, id, Precondition.NONE, record)
        .write();
  }

  /** Counts each line, and notes where those that went through now are. */
  private Uni<BatchResult> settle() {
    BatchResult result = new BatchResult();
    List<Change> done = new ArrayList<>();
    for (Change change : changes) {
      if (tell(change, result) && !change.after().equals(change.before())) {
        done.add(change);
      }
    }
    if (done.isEmpty() || step.dryRun() != null) {
      return Uni.createFrom().item(result);
    }
    List<Change> hidden =
        done.stream()
            .filter(
                change ->
                    change.before().record() != null
                        && change.after().labels() != change.before().labels())
            .toList();
    Tuple former =
        Tuple.of(
            hidden.stream()
                .map(change -> requireNonNull(change.before().record()))
                .toArray(String[]::new),
            hidden.stream().map(change -> change.after().labels()).toArray(Integer[]::new));
    return KeptCondition.save(
            session,
            done.stream().collect(Collectors.toMap(change -> change.line().id(), Change::after)))
        .chain(() -> session.query(HIDE_EARLIER, former))
        .replaceWith(result);
  }

  /**
   * A line that changes two records has the worse of their verdicts. Says whether it went through.
   */
  private boolean tell(Change change, BatchResult result) {
    if (change.records().isEmpty()) {
      result.skipped(IngestLine.CONDITION);
      return true;
    }
    if (unchanged.contains(change)) {
      result.unchanged();
      return true;
    }
    Optional<String> refused = change.records().stream().filter(refusals::containsKey).findFirst();
    if (refused.isPresent()) {
      result.report(change.line().refused(requireNonNull(refusals.get(refused.get()))));
      return false;
    }
    Function<String, Verdict> verdict = id -> verdicts.getOrDefault(id, Verdict.STORED);
    String worst = Collections.max(change.records(), Comparator.comparing(verdict));
    verdict.apply(worst).tell(result, change.line(), TYPE.fhirName() + "/" + worst);
    return verdict.apply(worst).compareTo(Verdict.SAME) <= 0;
  }
}
