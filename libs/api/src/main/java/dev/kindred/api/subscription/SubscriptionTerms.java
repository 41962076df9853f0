package dev.kindred.api.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.MediaType;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.ReplyFormat;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Timestamps;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a subscriber has asked for.
 *
 * @param resource the Subscription in R5, with the secrets in its headers
 * @param base the public base for the URLs in notifications
 * @param release that of the notifications
 * @param hasServersEnd whether the server chose the end, which an update then moves
 */
public record SubscriptionTerms(
    ObjectNode resource,
    EventFilter filter,
    String base,
    Release release,
    SigningKey key,
    boolean hasServersEnd) {
  public static final String TYPE = "Subscription";
  static final String CHANNEL_TYPES =
      "http://terminology.hl7.org/CodeSystem/subscription-channel-type";

  /** The type of each, by its code. */
  public static final SortedMap<String, String> SEARCH_PARAMETERS =
      Collections.unmodifiableSortedMap(
          new TreeMap<>(
              Map.of(
                  "_id",
                  "token",
                  "content-level",
                  "token",
                  "status",
                  "token",
                  "topic",
                  "uri",
                  "type",
                  "token",
                  "url",
                  "uri")));

  /** Stands for the value of each header. */
  private static final String MASK = "***";

  private static final int USUAL_TIMEOUT = 10;

  public String encode() {
    ObjectNode json =
        Json.object()
            .put("filter", filter.query().encoded())
            .put("base", base)
            .put("release", release.name())
            .put("secret", key.secret())
            .put("public", key.published())
            .put("serversEnd", hasServersEnd);
    return Json.text(json.set("resource", resource));
  }

  public static SubscriptionTerms decode(String encoded) {
    JsonNode json = JsonReader.readTrusted(encoded.getBytes(UTF_8));
    return new SubscriptionTerms(
        (ObjectNode) json.path("resource"),
        new EventFilter(Query.parse(json.path("filter").asText())),
        json.path("base").asText(),
        Release.valueOf(json.path("release").asText()),
        new SigningKey(json.path("secret").asText(), json.path("public").asText()),
        json.path("serversEnd").asBoolean());
  }

  /**
   * As they are stored. A masked header keeps its earlier value, but only for the same endpoint, or
   * an update could send the secret to whoever wants it.
   */
  public SubscriptionTerms completed(
      @Nullable SubscriptionTerms before, SigningKey unused, Release sentIn) {
    ObjectNode whole = resource.deepCopy();
    if (before != null && sentIn != Release.R5) {
      whole.setAll(before.resource.deepCopy().retain(Backport.ONLY_IN_R5));
    }
    List<Map.Entry<String, String>> known =
        new ArrayList<>(
            before != null && before.endpoint().equals(endpoint()) ? before.headers() : List.of());
    for (JsonNode header : whole.path("parameter")) {
      if (header.path("value").asText().equals(MASK)) {
        String name = header.path("name").asText();
        Map.Entry<String, String> kept =
            known.stream()
                .filter(each -> each.getKey().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(
                    () ->
                        Refusal.of(
                            422,
                            IssueType.VALUE,
                            "The header "
                                + Issue.quote(name)
                                + " has the value "
                                + MASK
                                + ", which stands for a stored one only while the endpoint stays the same; send its value"));
        known.remove(kept);
        ((ObjectNode) header).put("value", kept.getValue());
      }
    }
    if (before != null && before.hasServersEnd && before.end().equals(end())) {
      whole.remove("end");
    }
    return new SubscriptionTerms(
        whole, filter, base, release, before == null ? unused : before.key, false);
  }

  public SubscriptionTerms endingBy(Instant latest) {
    return end().filter(own -> !own.isAfter(latest)).isPresent()
        ? this
        : new SubscriptionTerms(
            resource.deepCopy().put("end", Timestamps.instant(latest)),
            filter,
            base,
            release,
            key,
            true);
  }

  /** The resource in R5, without its secrets. */
  ObjectNode masked() {
    ObjectNode shown = resource.deepCopy();
    shown
        .path("parameter")
        .forEach(header -> ((ObjectNode) header).retain("name").put("value", MASK));
    shown
        .withArrayProperty("extension")
        .addObject()
        .put("url", SigningKey.EXTENSION)
        .put("valueString", key.published());
    return shown;
  }

  public boolean isOff() {
    return resource.path("status").asText().equals(SubscriptionStatus.OFF.code());
  }

  public Optional<Instant> end() {
    // FHIR allows a leap second, which java.time does not.
    return Optional.ofNullable(resource.path("end").textValue())
        .map(
            text ->
                OffsetDateTime.parse(
                        text.replaceFirst("(T\\d\\d:\\d\\d):60", "$1:59")
                            .replaceFirst("(\\.\\d{9})\\d+", "$1"))
                    .toInstant());
  }

  public String endpoint() {
    return resource.path("endpoint").asText();
  }

  public List<Map.Entry<String, String>> headers() {
    return resource
        .path("parameter")
        .valueStream()
        .map(each -> Map.entry(each.path("name").asText(), each.path("value").asText()))
        .toList();
  }

  public Content content() {
    return Content.of(resource.path("content").asText());
  }

  public ReplyFormat format() {
    MediaType media = MediaType.parse(resource.path("contentType").asText());
    // The media type names the release if the subscriber's did.
    Releases releases =
        new Releases(
            release, release, media.parameters().containsKey("fhirversion") ? null : release);
    return new ReplyFormat(media.format().orElseThrow(), media.name(), false, releases);
  }

  public Optional<Duration> heartbeat() {
    return seconds("heartbeatPeriod");
  }

  public Duration timeout() {
    return seconds("timeout").orElse(Duration.ofSeconds(USUAL_TIMEOUT));
  }

  private Optional<Duration> seconds(String element) {
    return Optional.of(resource.path(element).asLong())
        .filter(seconds -> seconds > 0)
        .map(Duration::ofSeconds);
  }

  @Override
  public String toString() {
    return TYPE;
  }
}
