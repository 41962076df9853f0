package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How far a service's change log has come.
 *
 * @param families the hashes of those that changed since the place asked for; null for any
 */
public record LogNews(long head, @Nullable Set<Integer> families) {
  private static final String FAMILIES = "families";

  public byte[] encode() {
    ObjectNode json = Json.object().put("head", head);
    putFamilies(json, families);
    return Json.bytes(json);
  }

  public static LogNews decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new LogNews(json.path("head").asLong(), familiesIn(json));
  }

  static void putFamilies(ObjectNode json, @Nullable Set<Integer> families) {
    if (families != null) {
      families.forEach(json.putArray(FAMILIES)::add);
    }
  }

  static @Nullable Set<Integer> familiesIn(JsonNode json) {
    return json.has(FAMILIES)
        ? json.path(FAMILIES).valueStream().map(JsonNode::asInt).collect(Collectors.toSet())
        : null;
  }
}
