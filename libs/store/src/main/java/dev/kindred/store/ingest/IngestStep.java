package dev.kindred.store.ingest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.access.Agent;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.ingest.SourceIds;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.http.Offload;
import dev.kindred.store.audit.trail.AuditRows;
import dev.kindred.store.records.Write;
import dev.kindred.store.records.WriteColumns;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import dev.kindred.store.write.RecordIntake;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One attempt at a batch of an ingest, and the means to store it. */
public record IngestStep(Call call, ImportBatch batch, SearchCatalog catalog, RecordIntake intake) {
  private static final String INGEST =
      "select ingest_resources($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)";

  private static final String LABELLED =
      "select place::int - 1, labels from unnest($1::smallint[], $2::text[]) with ordinality wanted (type, id, place),"
          + " lateral (select labels from resource where type = wanted.type and id = wanted.id and labels & 7 <> 0 limit 1) r";

  public String source() {
    return requireNonNull(batch.options().source());
  }

  public SourceIds ids() {
    return new SourceIds(source(), catalog.bases());
  }

  /** The job, if this is a dry run. */
  public @Nullable UUID dryRun() {
    return batch.options().dryRun() ? batch.job() : null;
  }

  /** Runs work that first looks and then writes, in a transaction and one batch at a time. */
  public Uni<BatchResult> alone(Function<Session, Uni<BatchResult>> work) {
    return call.session()
        .transaction(
            session ->
                session
                    .command("select pg_advisory_xact_lock('ingested'::regclass::oid::bigint)")
                    .chain(() -> work.apply(session)));
  }

  /** Stores records that each stand for one line. */
  public Uni<BatchResult> store(Session session, List<IngestedRecord> records) {
    return write(session, records)
        .map(
            verdicts -> {
              BatchResult result = new BatchResult();
              for (IngestedRecord record : records) {
                String reference = record.write().reference();
                requireNonNull(verdicts.get(reference)).tell(result, record.line(), reference);
              }
              return result;
            });
  }

  /** The verdict on each record, by its reference. */
  public Uni<Map<String, Verdict>> write(Session session, List<IngestedRecord> records) {
    if (records.isEmpty()) {
      return Uni.createFrom().item(Map.of());
    }
    List<IngestedRecord> sorted =
        records.stream()
            .sorted(Comparator.comparing(IngestedRecord::write, Write.LOCK_ORDER))
            .toList();
    Tuple names = WriteColumns.names(sorted.stream().map(IngestedRecord::write).toList());
    return session
        .query(LABELLED, names)
        .chain(
            labelled ->
                Offload.parsingAside(
                    labelled.size() == 0 ? 0 : batch.bytes(), () -> arguments(sorted, labelled)))
        .chain(arguments -> session.change(INGEST, arguments))
        .map(
            rows -> {
              @Nullable String[] found = rows.iterator().next().getArrayOfStrings(0);
              Map<String, Verdict> verdicts = new HashMap<>();
              for (int i = 0; i < found.length; i++) {
                String verdict = found[i];
                verdicts.put(
                    sorted.get(i).write().reference(),
                    verdict == null ? Verdict.STORED : Verdict.valueOf(verdict));
              }
              return verdicts;
            });
  }

  /** As with a put, a label that hides a record stays when its source leaves it out. */
  private Tuple arguments(List<IngestedRecord> records, RowSet<Row> labelled) {
    List<Write> writes = new ArrayList<>(records.stream().map(IngestedRecord::write).toList());
    for (Row row : labelled) {
      List<JsonNode> labels =
          SecurityLabel.ofBits(row.getInteger(1)).stream()
              .<JsonNode>map(SecurityLabel::coding)
              .toList();
      writes.set(row.getInteger(0), writes.get(row.getInteger(0)).withLabels(labels));
    }
    List<IngestLine> lines = records.stream().map(IngestedRecord::line).toList();
    WriteColumns columns = WriteColumns.of(writes);
    Agent agent = call.caller().agent();
    return Tuple.from(
        Arrays.asList(
            dryRun(),
            catalog.generation(),
            columns.types(),
            columns.ids(),
            WriteColumns.times(lines, IngestLine::updated),
            columns.patients(),
            lines.stream().map(IngestLine::named).toArray(String[]::new),
            columns.bodies(),
            columns.keys(),
            columns.values(),
            AuditRows.name(agent.subject()),
            AuditRows.name(agent.client()),
            source()));
  }
}
