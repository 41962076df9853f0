package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A subscription, and some of its events in order.
 *
 * @param first the number of the first of those
 * @param greeted whether the subscriber has had a handshake since the last update, failover or
 *     recovery
 * @param mandate with which the gateway reads as the subscription's creator; null if it had no
 *     token
 */
public record Backlog(
    Subscription subscription,
    long first,
    List<LogEvent> events,
    boolean greeted,
    @Nullable String mandate,
    boolean needsWarrant) {
  public byte[] encode() {
    ObjectNode json =
        Json.object()
            .put("first", first)
            .put("greeted", greeted)
            .put("mandate", mandate)
            .put("needsWarrant", needsWarrant);
    json.set("row", subscription.row());
    return Json.bytes(json.set("events", LogEvent.json(events)));
  }

  public static Backlog decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new Backlog(
        Subscription.of((ObjectNode) json.path("row")),
        json.path("first").asLong(),
        LogEvent.listed(json.path("events")),
        json.path("greeted").asBoolean(),
        json.path("mandate").textValue(),
        json.path("needsWarrant").asBoolean());
  }

  @Override
  public String toString() {
    return subscription.reference();
  }
}
