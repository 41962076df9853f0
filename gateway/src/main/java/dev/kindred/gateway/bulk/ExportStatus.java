package dev.kindred.gateway.bulk;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ExportRequest;
import dev.kindred.api.bulk.ExportState;
import dev.kindred.api.bulk.JobIds;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.Json;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Function;

/** The answer to a poll of an export: its progress, or its manifest (Bulk Data, export.html). */
public final class ExportStatus {
  private static final DateTimeFormatter HTTP_DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private ExportStatus() {}

  public static FhirReply of(UUID id, List<ExportState> services, String base, boolean needsToken) {
    if (!services.stream().allMatch(ExportState::finished)) {
      return FhirReply.empty(202)
          .withHeader(
              "X-Progress",
              services.stream().mapToLong(ExportState::scanned).sum() + " records scanned")
          .withHeader("Retry-After", "1");
    }
    return FhirReply.of(200, manifest(id, services, base, needsToken))
        .withHeader("Content-Type", "application/json")
        .withHeader("Expires", HTTP_DATE.format(earliest(services, ExportState::expires)))
        // Or a cache would take Expires as leave to keep a cancelled export's manifest.
        .withHeader("Cache-Control", "no-store");
  }

  private static ObjectNode manifest(
      UUID id, List<ExportState> services, String base, boolean needsToken) {
    ExportRequest request = services.get(0).request();
    ObjectNode manifest =
        Json.object()
            .put("transactionTime", earliest(services, ExportState::transactionTime).toString())
            .put("request", request.url())
            .put("requiresAccessToken", needsToken);
    manifest.putArray("output");
    if (request.since() != null) {
      manifest.putArray("deleted");
    }
    manifest.putArray("error");
    for (ExportState service : services) {
      for (ExportState.File file : service.files()) {
        Interaction route =
            file.deletions() ? Interaction.EXPORT_DELETIONS : Interaction.EXPORT_FILE;
        manifest
            .withArrayProperty(file.deletions() ? "deleted" : "output")
            .addObject()
            .put("type", file.deletions() ? "Bundle" : file.type().fhirName())
            .put("url", JobIds.url(base, route, id).replace("{type}", file.type().fhirName()))
            .put("count", file.count());
      }
    }
    return manifest;
  }

  private static Instant earliest(List<ExportState> services, Function<ExportState, Instant> time) {
    return services.stream().map(time).min(Comparator.naturalOrder()).orElseThrow();
  }
}
