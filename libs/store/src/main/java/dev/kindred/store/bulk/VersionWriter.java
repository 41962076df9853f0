package dev.kindred.store.bulk;

import static java.util.Objects.requireNonNullElse;

import dev.kindred.api.access.Agent;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Offload;
import dev.kindred.store.audit.trail.AuditRows;
import dev.kindred.store.records.Write;
import dev.kindred.store.records.WriteColumns;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Stores many versions in one call of {@code import_resources}. */
final class VersionWriter {
  private static final String SQL =
      "select import_resources($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)";
  private static final int SAME = 0;
  private static final int OTHER_TIME = 1;
  private static final int NOT_ITS_CURRENT = 3;
  private static final int NOT_ITS_HISTORY = 4;

  private VersionWriter() {}

  /** Takes one of {@link ImportedVersion#inRounds}. */
  static Uni<BatchResult> write(
      Session session,
      Agent agent,
      ImportBatch batch,
      int generation,
      List<ImportedVersion> round) {
    List<ImportedVersion> lines =
        round.stream()
            .sorted(Comparator.comparing(ImportedVersion::write, Write.LOCK_ORDER))
            .toList();
    return Offload.always(() -> arguments(batch, generation, lines))
        .chain(
            arguments ->
                session.change(
                    SQL,
                    arguments
                        .addValue(AuditRows.name(agent.subject()))
                        .addValue(AuditRows.name(agent.client()))
                        .addValue(
                            requireNonNullElse(batch.options().source(), "import " + batch.job()))))
        .map(rows -> result(lines, rows.iterator().next().getArrayOfIntegers(0)));
  }

  private static Tuple arguments(ImportBatch batch, int generation, List<ImportedVersion> lines) {
    WriteColumns columns = WriteColumns.of(lines.stream().map(ImportedVersion::write).toList());

    return Tuple.from(
        Arrays.asList(
            batch.options().dryRun() ? batch.job() : null,
            generation,
            columns.types(),
            columns.ids(),
            lines.stream().map(ImportedVersion::version).toArray(Long[]::new),
            WriteColumns.times(lines, ImportedVersion::updated),
            columns.patients(),
            columns.bodies(),
            columns.keys(),
            columns.values()));
  }

  private static BatchResult result(List<ImportedVersion> lines, @Nullable Integer[] verdicts) {
    BatchResult result = new BatchResult();
    for (int i = 0; i < verdicts.length; i++) {
      Integer verdict = verdicts[i];
      if (verdict == null) {
        result.stored();
      } else if (verdict == SAME) {
        result.unchanged();
      } else {
        ImportedVersion line = lines.get(i);
        String text = line.write().reference() + conflict(line, verdict);
        result.report(ReportedLine.refused(line.line(), Refusal.of(409, IssueType.CONFLICT, text)));
      }
    }
    return result;
  }

  private static String conflict(ImportedVersion line, int verdict) {
    String difference = verdict == OTHER_TIME ? "another meta.lastUpdated" : "other content";
    return switch (verdict) {
      case NOT_ITS_CURRENT ->
          " has a current version that neither this import wrote, nor an earlier one with the same source=URI."
              + " It may be an edit made here, or another system's record. Compare the two, and update it by PUT or give the line another id";
      case NOT_ITS_HISTORY ->
          " was imported from a source that this import does not name, so the line may be another record's."
              + " Import it with that source=URI, or give it another id";
      default ->
          line.version() == null
              ? " already exists with %s, and the line has no meta.versionId; give it a new one to add a version"
                  .formatted(difference)
              : " already has a version %s with %s, and an import overwrites nothing; give the line a new meta.versionId to add a version"
                  .formatted(line.version(), difference);
    };
  }
}
