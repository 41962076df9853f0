package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.api.subscription.Content;
import dev.kindred.api.subscription.EventFilter;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.List;

/**
 * Asks a service for a subscription's events: those after a place, or else those that are listed.
 *
 * @param base for the entries of the listed ones
 */
public record EventQuery(
    EventFilter filter,
    LogPlace place,
    List<Long> listed,
    Content content,
    String base,
    Release release) {
  public static EventQuery after(LogPlace place, EventFilter filter) {
    return new EventQuery(filter, place, List.of(), Content.EMPTY, "", Release.R5);
  }

  public byte[] encode() {
    ObjectNode json =
        Json.object()
            .put("filter", filter.query().encoded())
            .put("place", LogPlace.encode(List.of(place)))
            .put("content", content.code())
            .put("base", base)
            .put("release", release.name());
    listed.forEach(json.putArray("listed")::add);
    return Json.bytes(json);
  }

  public static EventQuery decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new EventQuery(
        new EventFilter(Query.parse(json.path("filter").asText())),
        LogPlace.decode(json.path("place").asText()).get(0),
        json.path("listed").valueStream().map(JsonNode::asLong).toList(),
        Content.of(json.path("content").asText()),
        json.path("base").asText(),
        Release.valueOf(json.path("release").asText()));
  }
}
