package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.Map;
import java.util.TreeMap;

/**
 * How many lines of an import or an ingest came to each end. Blank ones do not count.
 *
 * @param conflicts those among the refused that are valid, but at odds with what is stored
 * @param notes how many remarks the report has besides its refusals
 * @param skipped by resource type
 */
public record ImportCounts(
    long stored,
    long unchanged,
    long refused,
    long conflicts,
    long notes,
    Map<String, Long> skipped) {
  public static final ImportCounts NONE = new ImportCounts(0, 0, 0, 0, 0, Map.of());

  public long lines() {
    return stored + unchanged + refused + allSkipped();
  }

  public long allSkipped() {
    return skipped.values().stream().mapToLong(Long::longValue).sum();
  }

  public ImportCounts and(ImportCounts other) {
    Map<String, Long> types = new TreeMap<>(skipped);
    other.skipped.forEach((type, count) -> types.merge(type, count, Long::sum));
    return new ImportCounts(
        stored + other.stored,
        unchanged + other.unchanged,
        refused + other.refused,
        conflicts + other.conflicts,
        notes + other.notes,
        types);
  }

  public ObjectNode encode() {
    ObjectNode json =
        Json.object()
            .put("stored", stored)
            .put("unchanged", unchanged)
            .put("refused", refused)
            .put("conflicts", conflicts)
            .put("notes", notes);
    skipped.forEach(json.putObject("skipped")::put);
    return json;
  }

  public static ImportCounts decode(JsonNode json) {
    Map<String, Long> skipped = new TreeMap<>();
    json.path("skipped").forEachEntry((type, count) -> skipped.put(type, count.asLong()));
    return new ImportCounts(
        json.path("stored").asLong(),
        json.path("unchanged").asLong(),
        json.path("refused").asLong(),
        json.path("conflicts").asLong(),
        json.path("notes").asLong(),
        skipped);
  }
}
