package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How far an import is.
 *
 * @param failure why it ended before its body did
 */
public record ImportState(
    UUID id, boolean dryRun, ImportCounts counts, boolean ended, @Nullable Issue failure) {
  public ObjectNode encode() {
    ObjectNode json =
        Json.object()
            .put("id", id.toString())
            .put("dryRun", dryRun)
            .put("stored", counts.stored())
            .put("unchanged", counts.unchanged())
            .put("refused", counts.refused())
            .put("ended", ended);
    return failure == null ? json : json.set("failure", OperationOutcome.of(List.of(failure)));
  }

  public static ImportState decode(JsonNode json) {
    return new ImportState(
        UUID.fromString(json.path("id").asText()),
        json.path("dryRun").asBoolean(),
        new ImportCounts(
            json.path("stored").asLong(),
            json.path("unchanged").asLong(),
            json.path("refused").asLong()),
        json.path("ended").asBoolean(),
        OperationOutcome.issues(json.path("failure")).stream().findFirst().orElse(null));
  }

  public ImportState stoppedBy(IssueType type, String cause) {
    return refusedFor(
        type,
        cause
            + ". The import stopped there, and its counts may be short; it is safe to send the whole body again");
  }

  public ImportState refusedFor(IssueType type, String cause) {
    return new ImportState(id, dryRun, counts, true, Issue.general(Severity.FATAL, type, cause));
  }
}
