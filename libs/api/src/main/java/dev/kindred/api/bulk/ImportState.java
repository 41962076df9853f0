package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How far an import or an ingest is.
 *
 * @param failure why it ended before its body did
 */
public record ImportState(
    UUID id,
    boolean ingest,
    boolean dryRun,
    ImportCounts counts,
    boolean ended,
    @Nullable Issue failure) {
  public ObjectNode encode() {
    ObjectNode json =
        counts
            .encode()
            .put("id", id.toString())
            .put("ingest", ingest)
            .put("dryRun", dryRun)
            .put("ended", ended);
    return failure == null ? json : json.set("failure", OperationOutcome.of(List.of(failure)));
  }

  public static ImportState decode(JsonNode json) {
    return new ImportState(
        UUID.fromString(json.path("id").asText()),
        json.path("ingest").asBoolean(),
        json.path("dryRun").asBoolean(),
        ImportCounts.decode(json),
        json.path("ended").asBoolean(),
        OperationOutcome.issues(json.path("failure")).stream().findFirst().orElse(null));
  }

  /** The counts in words. */
  public String progress() {
    return "%s %s%s: %s stored, %s unchanged, %s refused%s"
        .formatted(
            counts.lines(),
            ingest ? "resource" : "line",
            counts.lines() == 1 ? "" : "s",
            counts.stored(),
            counts.unchanged(),
            counts.refused(),
            ingest ? ", " + counts.allSkipped() + " skipped" : "");
  }

  public ImportState stoppedBy(IssueType type, String cause) {
    return refusedFor(
        type,
        "%s. The %s stopped there, and its counts may be short; it is safe to send the whole body again"
            .formatted(cause, ingest ? "ingest" : "import"));
  }

  public ImportState refusedFor(IssueType type, String cause) {
    return new ImportState(
        id, ingest, dryRun, counts, true, Issue.general(Severity.FATAL, type, cause));
  }
}
