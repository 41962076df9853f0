package dev.kindred.api.subscription;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;

/**
 * A change that a subscription is to be told of.
 *
 * @param seq its place in the log of the service that has the type
 */
public record LogEvent(long seq, StoredType type, Instant happened) {
  public static ArrayNode json(List<LogEvent> events) {
    ArrayNode json = Json.array();
    events.forEach(
        event ->
            json.addArray().add(event.seq).add(event.type.code()).add(event.happened.toString()));
    return json;
  }

  public static List<LogEvent> listed(JsonNode json) {
    return json.valueStream()
        .map(
            each ->
                new LogEvent(
                    each.path(0).asLong(),
                    StoredType.ofCode((short) each.path(1).asInt()),
                    OffsetDateTime.parse(each.path(2).asText()).toInstant()))
        .toList();
  }
}
