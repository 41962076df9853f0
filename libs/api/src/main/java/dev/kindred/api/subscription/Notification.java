package dev.kindred.api.subscription;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.Timestamps;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a subscriber is told: a status, and perhaps events.
 *
 * @param count the number of the last event that it accounts for
 */
public record Notification(
    Subscription subscription, Type type, long count, Content content, List<Event> events) {
  /** The codes of FHIR's subscription-notification-type. */
  public enum Type {
    HANDSHAKE,
    HEARTBEAT,
    EVENT_NOTIFICATION,
    QUERY_STATUS,
    QUERY_EVENT;

    String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Its focus is null if the payload is empty, or if the record may no longer be shown. */
  public record Event(long number, Instant happened, @Nullable Focus focus) {}

  /**
   * The record that an event is about.
   *
   * @param version of the resource in its Bundle entry; 0 if that has none
   */
  public record Focus(String reference, long version, byte[] entry) {}

  public static Notification without(Subscription subscription, Type type, long count) {
    return new Notification(subscription, type, count, subscription.terms().content(), List.of());
  }

  public BundleWriter bundle(String base, Release release, Instant now) {
    BundleWriter bundle =
        new BundleWriter(release == Release.R5 ? "subscription-notification" : "history")
            .timestamp(now);
    ObjectNode exchange = Json.object();
    exchange
        .putObject("request")
        .put("method", "GET")
        .put("url", base + "/" + subscription.reference() + "/$status");
    exchange.putObject("response").put("status", "200");
    bundle.entry(statusEntry(base, release, exchange));
    // Only a history may have the same URL and version twice (bdl-7). The last one says how it
    // ends.
    Map<String, byte[]> entries = new LinkedHashMap<>();
    for (Event event : events) {
      Focus focus = event.focus();
      if (focus != null) {
        String key =
            release == Release.R5
                ? focus.reference() + "/" + focus.version()
                : Long.toString(event.number());
        entries.remove(key);
        entries.put(key, focus.entry());
      }
    }
    entries.values().forEach(bundle::entry);
    return bundle;
  }

  /** A Bundle entry of the status alone, followed by the properties of {@code rest}. */
  public byte[] statusEntry(String base, Release release, ObjectNode rest) {
    String id = UUID.randomUUID().toString();
    ObjectNode status = status(id, base);
    return BundleEntry.of(
        "urn:uuid:" + id, Json.bytes(release == Release.R4 ? asParameters(status) : status), rest);
  }

  private ObjectNode status(String id, String base) {
    ObjectNode status =
        Json.resource("SubscriptionStatus")
            .put("id", id)
            .put("status", subscription.status().code())
            .put("type", type.code())
            .put("eventsSinceSubscriptionStart", Long.toString(count));
    for (Event event : events) {
      ObjectNode item =
          status
              .withArrayProperty("notificationEvent")
              .addObject()
              .put("eventNumber", Long.toString(event.number()))
              .put("timestamp", Timestamps.instant(event.happened()));
      Focus focus = event.focus();
      if (focus != null) {
        item.putObject("focus").put("reference", base + "/" + focus.reference());
      }
    }
    status.putObject("subscription").put("reference", base + "/" + subscription.reference());
    // An empty payload does not tell its topic.
    if (content != Content.EMPTY || type == Type.QUERY_STATUS) {
      status.put("topic", Topic.URL);
    }
    subscription.error().ifPresent(error -> status.putArray("error").add(error.concept()));
    return status;
  }

  /** R4 has no SubscriptionStatus. */
  private static ObjectNode asParameters(ObjectNode status) {
    ObjectNode parameters = Json.resource("Parameters").set("id", status.path("id"));
    parameters
        .putObject("meta")
        .putArray("profile")
        .add(Backport.DEFINITION + "backport-subscription-status-r4");
    ArrayNode all = parameters.putArray("parameter");
    add(all, "subscription", "Reference", status.path("subscription"));
    add(all, "topic", "Canonical", status.path("topic"));
    add(all, "status", "Code", status.path("status"));
    add(all, "type", "Code", status.path("type"));
    add(
        all,
        "events-since-subscription-start",
        "String",
        status.path("eventsSinceSubscriptionStart"));
    for (JsonNode event : status.path("notificationEvent")) {
      ArrayNode parts = all.addObject().put("name", "notification-event").putArray("part");
      add(parts, "event-number", "String", event.path("eventNumber"));
      add(parts, "timestamp", "Instant", event.path("timestamp"));
      add(parts, "focus", "Reference", event.path("focus"));
    }
    add(all, "error", "CodeableConcept", status.at("/error/0"));
    return parameters;
  }

  private static void add(ArrayNode parameters, String name, String type, JsonNode value) {
    if (!value.isMissingNode()) {
      parameters.addObject().put("name", name).set("value" + type, value);
    }
  }
}
