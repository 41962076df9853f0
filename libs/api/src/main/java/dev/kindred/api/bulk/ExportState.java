package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.List;

/**
 * How far one service is with an export.
 *
 * @param transactionTime no change up to this time is missing from the files
 * @param scanned how many records it has gone through
 */
public record ExportState(
    ExportRequest request,
    Instant transactionTime,
    Instant expires,
    long scanned,
    boolean finished,
    List<File> files) {

  /** The records of one type, or its deletions. */
  public record File(StoredType type, boolean deletions, long count) {}

  public byte[] encode() {
    ObjectNode json =
        Json.object()
            .put("transactionTime", transactionTime.toString())
            .put("expires", expires.toString())
            .put("scanned", scanned)
            .put("finished", finished);
    json.set("request", request.encode());
    for (File file : files) {
      json.withArrayProperty("files")
          .addObject()
          .put("type", file.type().fhirName())
          .put("deletions", file.deletions())
          .put("count", file.count());
    }
    return Json.bytes(json);
  }

  public static ExportState decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new ExportState(
        ExportRequest.decode(json.path("request")),
        Instant.parse(json.path("transactionTime").asText()),
        Instant.parse(json.path("expires").asText()),
        json.path("scanned").asLong(),
        json.path("finished").asBoolean(),
        json.path("files")
            .valueStream()
            .map(
                file ->
                    new File(
                        StoredType.named(file.path("type").asText()).orElseThrow(),
                        file.path("deletions").asBoolean(),
                        file.path("count").asLong()))
            .toList());
  }
}
