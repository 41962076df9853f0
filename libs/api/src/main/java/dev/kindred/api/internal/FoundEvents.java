package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A subscription's next events in one service.
 *
 * @param reached the place up to which there are no others
 * @param horizon no event beyond that place was committed before this time
 * @param families the hashes of the only families that can have any; null for all
 */
public record FoundEvents(
    List<LogEvent> events,
    LogPlace reached,
    boolean more,
    Instant horizon,
    @Nullable Set<Integer> families) {
  public byte[] encode() {
    ObjectNode json =
        Json.object()
            .put("reached", LogPlace.encode(List.of(reached)))
            .put("more", more)
            .put("horizon", horizon.toString());
    LogNews.putFamilies(json, families);
    return Json.bytes(json.set("events", LogEvent.json(events)));
  }

  public static FoundEvents decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new FoundEvents(
        LogEvent.listed(json.path("events")),
        LogPlace.decode(json.path("reached").asText()).get(0),
        json.path("more").asBoolean(),
        Instant.parse(json.path("horizon").asText()),
        LogNews.familiesIn(json));
  }
}
