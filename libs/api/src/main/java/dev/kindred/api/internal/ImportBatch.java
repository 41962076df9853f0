package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.UUID;

/** Consecutive lines of an import that concern one service. */
public record ImportBatch(UUID job, ImportOptions options, List<Long> numbers, List<byte[]> lines) {
  public byte[] encode() {
    ObjectNode head =
        Json.object()
            .put("id", job.toString())
            .put("dryRun", options.dryRun())
            .put("source", options.source());
    numbers.forEach(number -> head.withArrayProperty("numbers").add(number));
    return new Frames(head, lines).encode();
  }

  public static ImportBatch decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    return new ImportBatch(
        UUID.fromString(frames.head().path("id").asText()),
        new ImportOptions(
            frames.head().path("dryRun").asBoolean(), frames.head().path("source").textValue()),
        frames.head().path("numbers").valueStream().map(JsonNode::asLong).toList(),
        frames.bodies());
  }
}
