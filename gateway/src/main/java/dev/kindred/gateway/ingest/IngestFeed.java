package dev.kindred.gateway.ingest;

import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.bulk.BulkCalls;
import dev.kindred.gateway.bulk.Feed;
import dev.kindred.gateway.bulk.LineBatch;
import dev.kindred.gateway.merge.Merges;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The lines of {@code $ingest}. A batch's Patients go first, so that its other records are filed
 * under whomever those turn out to be.
 */
record IngestFeed(
    Services services,
    Merges merges,
    BulkCalls calls,
    boolean dryRun,
    IngestBody body,
    Source source)
    implements Feed {
  /** Each may have records to move, within the time of one call. */
  private static final int MATCHES_AT_ONCE = 100;

  @Override
  public Lines open(InputStream in) throws IOException {
    ReadyLines ready = new ReadyLines();
    IngestBody.Reader reader = body.open(in, new EntryIntake(source, ready));
    return batch -> {
      boolean more = true;
      while (ready.isEmpty() && more) {
        more = reader.next(batch::makeRoomForLongLine);
      }
      return ready.addNextTo(batch);
    };
  }

  @Override
  public Uni<BatchResult> send(LineBatch batch) {
    List<LineBatch.Line> lines = batch.takeLines();
    List<LineBatch.Line> patients =
        lines.stream().filter(line -> line.type() == StoredType.PATIENT).toList();
    List<LineBatch.Line> others =
        lines.stream().filter(line -> line.type() != StoredType.PATIENT).toList();
    Set<String> lookups =
        patients.stream()
            .filter(ReadyLines::isLookup)
            .map(line -> line.records().get(0))
            .collect(Collectors.toSet());
    return batch
        .send(services, BulkRoutes.INGEST_BATCH, patients, Map.of())
        .call(first -> merge(List.copyOf(first.matches().entrySet())))
        .chain(
            first ->
                batch
                    .send(
                        services,
                        BulkRoutes.INGEST_BATCH,
                        withPatient(others, lookups, first),
                        first.found())
                    .map(first::with));
  }

  /** The lines that are to be stored, though their patient may be yet to come. */
  private static List<LineBatch.Line> withPatient(
      List<LineBatch.Line> lines, Set<String> lookups, BatchResult result) {
    List<LineBatch.Line> sendable = new ArrayList<>();
    Set<String> told = new HashSet<>();
    for (LineBatch.Line line : lines) {
      String sought = line.patients().stream().filter(lookups::contains).findFirst().orElse(null);
      String found = sought == null ? "" : result.found().get(sought);
      if (found == null) {
        result.report(
            ReportedLine.refused(
                line.number(),
                line.place(),
                Refusal.of(
                    412,
                    IssueType.MULTIPLE_MATCHES,
                    "several stored patients have its patient's identifier")));
        continue;
      }
      sendable.add(line);
      if (found.equals(sought) && told.add(found)) {
        String text =
            found.startsWith("Patient/")
                ? "its records wait under " + found + " until this source sends one"
                : "its records are filed under it; once one has, send them again";
        result.report(
            ReportedLine.noted(
                line.number(),
                line.place(),
                Severity.WARNING,
                IssueType.NOT_FOUND,
                "no Patient has its patient's identifier, so " + text));
      }
    }
    return sendable;
  }

  private Uni<?> merge(List<Map.Entry<String, String>> matches) {
    List<Map<String, String>> portions = new ArrayList<>();
    for (int from = 0; from < matches.size() && !dryRun; from += MATCHES_AT_ONCE) {
      portions.add(
          matches.stream()
              .skip(from)
              .limit(MATCHES_AT_ONCE)
              .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }
    return Concurrently.inTurn(
        portions,
        pairs ->
            BulkCalls.patiently(
                calls.withOwnMemory(
                    memory -> merges.match(calls.origin().withMemory(memory), pairs))));
  }
}
