package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.SubscriptionStatus;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What the gateway that holds a subscription has done for it.
 *
 * @param step null if it only asks how things stand
 */
public record Progress(long pk, UUID holder, @Nullable Step step) {
  /**
   * It is stored only if the subscription is still at this revision and count.
   *
   * @param found the events that get the next numbers
   * @param places empty if the logs are no longer the ones that it has read
   * @param greeted true after a handshake, false if another is due; null for no change
   */
  public record Step(
      long revision,
      long counted,
      List<LogEvent> found,
      List<LogPlace> places,
      long delivered,
      SubscriptionStatus status,
      @Nullable String error,
      @Nullable Boolean greeted) {}

  public byte[] encode() {
    ObjectNode json = Json.object().put("pk", pk).put("holder", holder.toString());
    if (step != null) {
      json.put("revision", step.revision)
          .put("counted", step.counted)
          .put("places", LogPlace.encode(step.places))
          .put("delivered", step.delivered)
          .put("status", step.status.code())
          .put("error", step.error)
          .put("greeted", step.greeted)
          .set("found", LogEvent.json(step.found));
    }
    return Json.bytes(json);
  }

  public static Progress decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new Progress(
        json.path("pk").asLong(),
        UUID.fromString(json.path("holder").asText()),
        json.has("revision")
            ? new Step(
                json.path("revision").asLong(),
                json.path("counted").asLong(),
                LogEvent.listed(json.path("found")),
                LogPlace.decode(json.path("places").asText()),
                json.path("delivered").asLong(),
                SubscriptionStatus.of(json.path("status").asText()),
                json.path("error").textValue(),
                json.path("greeted").isNull() ? null : json.path("greeted").asBoolean())
            : null);
  }
}
