package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportCounts;
import dev.kindred.api.bulk.RefusedLine;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.OperationOutcome;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** What became of the lines of a batch. */
public record BatchResult(long stored, long unchanged, List<RefusedLine> refused) {
  public ImportCounts counts() {
    return new ImportCounts(stored, unchanged, refused.size());
  }

  public BatchResult and(BatchResult other) {
    return new BatchResult(
        stored + other.stored,
        unchanged + other.unchanged,
        Stream.concat(refused.stream(), other.refused.stream())
            .sorted(Comparator.comparingLong(RefusedLine::number))
            .toList());
  }

  public byte[] encode() {
    ObjectNode json = Json.object().put("stored", stored).put("unchanged", unchanged);
    refused.forEach(
        line ->
            json.withArrayProperty("refused")
                .add(OperationOutcome.of(line.issues()).put("line", line.number())));
    return Json.bytes(json);
  }

  public static BatchResult decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new BatchResult(
        json.path("stored").asLong(),
        json.path("unchanged").asLong(),
        json.path("refused")
            .valueStream()
            .map(line -> new RefusedLine(line.path("line").asLong(), OperationOutcome.issues(line)))
            .toList());
  }
}
