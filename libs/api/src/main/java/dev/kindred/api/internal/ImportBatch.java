package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Consecutive lines of an import or an ingest that concern one service.
 *
 * @param patients for an ingest, the key of each patient whom the lines name, with that of the
 *     patient who is meant: another, if the name stands in for a search
 */
public record ImportBatch(
    UUID job,
    ImportOptions options,
    List<Long> numbers,
    List<byte[]> lines,
    Map<String, String> patients) {
  public long bytes() {
    return lines.stream().mapToLong(line -> line.length).sum();
  }

  public byte[] encode() {
    ObjectNode head =
        Json.object()
            .put("id", job.toString())
            .put("dryRun", options.dryRun())
            .put("source", options.source())
            .set("patients", Frames.ofTexts(patients));
    numbers.forEach(number -> head.withArrayProperty("numbers").add(number));
    return new Frames(head, lines).encode();
  }

  public static ImportBatch decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    ObjectNode head = frames.head();
    return new ImportBatch(
        UUID.fromString(head.path("id").asText()),
        new ImportOptions(head.path("dryRun").asBoolean(), head.path("source").textValue()),
        head.path("numbers").valueStream().map(JsonNode::asLong).toList(),
        frames.bodies(),
        Frames.texts(head.path("patients")));
  }
}
