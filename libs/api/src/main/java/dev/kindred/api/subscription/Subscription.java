package dev.kindred.api.subscription;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.Timestamps;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;

/**
 * A stored subscription.
 *
 * @param row as PostgreSQL gives a row of the table {@code subscription} in JSON
 */
public record Subscription(ObjectNode row, SubscriptionTerms terms) {
  public static Subscription of(ObjectNode row) {
    return new Subscription(row, SubscriptionTerms.decode(row.path("terms").asText()));
  }

  public long pk() {
    return row.path("pk").asLong();
  }

  public String id() {
    return row.path("id").asText();
  }

  public String reference() {
    return SubscriptionTerms.TYPE + "/" + id();
  }

  public long version() {
    return row.path("version").asLong();
  }

  /** Rises with its owner's changes alone. */
  public long revision() {
    return row.path("revision").asLong();
  }

  public Instant updated() {
    return OffsetDateTime.parse(row.path("updated").asText()).toInstant();
  }

  public SubscriptionStatus status() {
    return SubscriptionStatus.of(row.path("status").asText());
  }

  public Optional<DeliveryError> error() {
    return Optional.ofNullable(row.path("error").textValue()).map(DeliveryError::decode);
  }

  /** The number of its last event. */
  public long counted() {
    return row.path("counted").asLong();
  }

  /** The number of the last event that the subscriber has acknowledged. */
  public long delivered() {
    return row.path("delivered").asLong();
  }

  /** How far its events cover each service's log; empty after a restore. */
  public List<LogPlace> places() {
    return LogPlace.listed(row.path("marks").valueStream().map(JsonNode::asLong).toList());
  }

  /** As a client reads it. */
  public ObjectNode resource(Release release) {
    ObjectNode shown = Json.resource(SubscriptionTerms.TYPE).put("id", id());
    ObjectNode masked = terms.masked();
    ObjectNode meta =
        shown
            .putObject("meta")
            .put("versionId", Long.toString(version()))
            .put("lastUpdated", Timestamps.instant(updated()));
    if (masked.remove("meta") instanceof ObjectNode own) {
      meta.setAll(own);
    }
    shown.setAll(masked.put("status", status().code()));
    return release == Release.R5
        ? shown
        : Backport.fromR5(shown, error().map(DeliveryError::text).orElse(null));
  }

  @Override
  public String toString() {
    return reference();
  }
}
