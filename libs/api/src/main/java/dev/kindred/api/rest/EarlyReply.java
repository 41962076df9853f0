package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Deferred;
import dev.kindred.fhir.json.Json;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** Gives a reply the outer form that it had before DSTU2. */
final class EarlyReply {
  private static final byte[] BUNDLE = "{\"resourceType\":\"Bundle\"".getBytes(UTF_8);

  private EarlyReply() {}

  /** Takes a reply whose records are in the release already, and may change it. */
  static ObjectNode of(ObjectNode reply, Release release) {
    if (!isBundle(reply)) {
      return release == Release.DSTU1 ? unstamped(reply) : reply;
    }
    return release == Release.DSTU1 ? feed(reply) : draftBundle(reply, release);
  }

  static boolean isFeed(FhirReply reply, Release release) {
    return release == Release.DSTU1
        && reply.body().length > BUNDLE.length
        && Arrays.equals(reply.body(), 0, BUNDLE.length, BUNDLE, 0, BUNDLE.length);
  }

  static boolean isBundle(JsonNode reply) {
    return reply.path("resourceType").asText().equals("Bundle");
  }

  /** DSTU1 has a record's id and version in its URL and its feed entry, and not in the record. */
  private static ObjectNode unstamped(ObjectNode resource) {
    return resource.has("meta") ? resource.remove(List.of("id", "meta")) : resource;
  }

  /** The drafts name one base, where later releases give each entry its URL. */
  private static ObjectNode draftBundle(ObjectNode bundle, Release release) {
    for (JsonNode each : bundle.path("entry")) {
      ObjectNode entry = (ObjectNode) each;
      String url = entry.path("fullUrl").asText();
      entry.remove("fullUrl");
      if (url.startsWith("http")) {
        bundle.put("base", base(url));
      }
      if (release == Release.DRAFT_0_4 && entry.path("search").isObject()) {
        JsonNode mode = entry.remove("search").path("mode");
        if (!mode.asText().equals("outcome")) {
          entry.set("status", mode);
        }
      }
    }
    return bundle;
  }

  private static ObjectNode feed(ObjectNode bundle) {
    String now = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
    ObjectNode feed =
        Json.resource("Bundle")
            .put("title", "Search results")
            .put(
                "id",
                "urn:uuid:"
                    + UUID.nameUUIDFromBytes(
                        (now + Json.text(bundle.path("link"))).getBytes(UTF_8)));
    bundle
        .path("link")
        .forEach(link -> link(feed, link.path("relation").asText(), link.path("url").asText()));
    link(feed, "fhir-base", bundle.at("/link/0/url").asText().replaceFirst("/\\w+(\\?.*)?$", ""));
    feed.put("updated", now);
    if (bundle.has("total")) {
      feed.put("totalResults", bundle.path("total").asText());
    }
    feed.putArray("author").addObject().put("name", "Kindred");
    for (JsonNode found : bundle.path("entry")) {
      ObjectNode resource = (ObjectNode) Deferred.opened(found.path("resource"));
      String url = found.path("fullUrl").asText();
      ObjectNode entry =
          feed.withArrayProperty("entry")
              .addObject()
              .put(
                  "title",
                  (resource.path("resourceType").asText() + " " + resource.path("id").asText())
                      .strip())
              .put("id", url);
      if (resource.has("meta")) {
        link(entry, "self", url + "/_history/" + resource.at("/meta/versionId").asText());
      }
      entry.put("updated", resource.at("/meta/lastUpdated").asText(now));
      entry.set("content", Deferred.of(Json.bytes(unstamped(resource))));
    }
    return feed;
  }

  private static void link(ObjectNode owner, String relation, String url) {
    owner.withArrayProperty("link").addObject().put("rel", relation).put("href", url);
  }

  private static String base(String recordUrl) {
    return recordUrl.substring(0, recordUrl.lastIndexOf('/', recordUrl.lastIndexOf('/') - 1));
  }
}
