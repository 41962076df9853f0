package dev.kindred.gateway.bulk;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportCounts;
import dev.kindred.api.bulk.ImportState;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.rest.ReleaseOutcome;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Severity;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Writes the OperationOutcome of an import in three parts, since it can be of any length: the
 * start, the refused lines of each batch, and the end.
 */
public final class ImportReport {
  private static final String EXTENSIONS = "https://kindred.example/fhir/StructureDefinition/";

  private ImportReport() {}

  /** The report without the refused lines. */
  public static ObjectNode summary(ImportState state) {
    ImportCounts counts = state.counts();
    ObjectNode outcome = Json.resource("OperationOutcome");
    ArrayNode parts =
        outcome
            .putArray("extension")
            .addObject()
            .put("url", EXTENSIONS + "import-counts")
            .putArray("extension");
    parts.addObject().put("url", "stored").put("valueUnsignedInt", counts.stored());
    parts.addObject().put("url", "unchanged").put("valueUnsignedInt", counts.unchanged());
    parts.addObject().put("url", "refused").put("valueUnsignedInt", counts.refused());

    if (state.ingest()) {
      parts.addObject().put("url", "skipped").put("valueUnsignedInt", counts.allSkipped());
      parts.addObject().put("url", "conflicts").put("valueUnsignedInt", counts.conflicts());
    }
    String text =
        (state.dryRun() ? "Dry run, nothing is changed. " : "")
            + (state.ended() ? "" : "Running. ")
            + state.progress();
    List<Issue> issues = new ArrayList<>();
    issues.add(Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, text));
    if (!counts.skipped().isEmpty()) {
      String types =
          counts.skipped().entrySet().stream()
              .map(type -> type.getValue() + " " + type.getKey())
              .collect(Collectors.joining(", "));
      issues.add(Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, "Skipped: " + types));
    }
    if (state.failure() != null) {
      issues.add(state.failure());
    }
    return outcome.set("issue", OperationOutcome.of(issues).path("issue"));
  }

  public static byte[] start(ImportState state, Release release) {
    byte[] summary = Json.bytes(ReleaseOutcome.of(summary(state), release));
    return Arrays.copyOf(summary, summary.length - end().length);
  }

  public static byte[] refusals(List<ReportedLine> lines) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    for (ReportedLine line : lines) {
      for (JsonNode issue : OperationOutcome.of(line.issues()).path("issue")) {
        ObjectNode placed = Json.object();
        placed
            .putArray("extension")
            .addObject()
            .put("url", EXTENSIONS + "import-line")
            .put("valueUnsignedInt", line.number());
        text.write(',');
        text.writeBytes(Json.bytes(placed.setAll((ObjectNode) issue)));
      }
    }
    return text.toByteArray();
  }

  /** What {@link #refusals} wrote, for a reader of that release. */
  public static byte[] refusalsIn(Release release, byte[] part) {
    if (!ReleaseOutcome.differsIn(release)) {
      return part;
    }
    ObjectNode outcome =
        JsonReader.readTrusted(
            ("{\"issue\":[" + new String(part, 1, part.length - 1, UTF_8) + "]}").getBytes(UTF_8));
    byte[] list = Json.bytes(ReleaseOutcome.of(outcome, release).path("issue"));
    list[0] = ',';
    return Arrays.copyOf(list, list.length - 1);
  }

  public static byte[] end() {
    return new byte[] {']', '}'};
  }
}
