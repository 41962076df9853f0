package dev.kindred.api.internal;

import java.util.stream.Collectors;
import java.time.Instant;
import dev.kindred.fhir.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.JsonReader;
import org.jspecify.annotations.Nullable;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Set;

/**
 * How far a service's change log has come.
 *
 * @param now by its database's clock
 * @param families the hashes of those that changed since the place asked for; null for any
 */
public record LogNews(long head, Instant now, @Nullable Set<Integer> families) {
  public byte[] encode() {
    ObjectNode json = Json.object().put("head", head).put("now", now.toString());
    if (families != null) {
      families.forEach(json.putArray("families")::add);
    }
    return Json.bytes(json);
  }

  public static LogNews decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new LogNews(
        json.path("head").asLong(),
        Instant.parse(json.path("now").asText()),
        json.has("families") ? json.path("families").valueStream().map(JsonNode::asInt).collect(Collectors.toSet()) : null);
  }
}
