package dev.kindred.gateway.ingest;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bundle.Links;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a Bundle, or a resource that came alone, and what its source calls it.
 *
 * @param id empty if nothing in the entry names it
 * @param base of its fullUrl, with the final slash, if that is RESTful; or empty
 * @param resource null for an entry that only asks for something, such as a deletion
 */
record SourceEntry(
    String type,
    String id,
    String fullUrl,
    String base,
    JsonNode entry,
    @Nullable ObjectNode resource) {
  /** A base, a type and an id. Not all servers keep to FHIR's limit on the id. */
  static final Pattern URL = Pattern.compile("(https?://[^?#]+/)?([A-Z][A-Za-z]{1,63})/([^/?#]+)");

  static final String UUID_URN = "urn:uuid:";

  private static final Pattern YEAR_FIRST = Pattern.compile("[1-9]\\d{3}-");

  static SourceEntry of(JsonNode entry) {
    if (!entry.isObject()
        || (entry.has("resource") && !entry.path("resource").path("resourceType").isTextual())) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Found no resource; allowed: a JSON object with a resourceType");
    }
    ObjectNode resource = (ObjectNode) entry.get("resource");
    String fullUrl = Links.withoutSuffix(entry.path("fullUrl").asText());
    String asked = entry.at("/request/url").asText();
    Matcher restful = URL.matcher(fullUrl);
    Matcher requested = URL.matcher(Links.withoutSuffix(asked).replaceFirst("^/", ""));
    boolean isRestful = restful.matches();
    boolean isRequested = requested.matches();
    String type =
        resource != null
            ? resource.path("resourceType").asText()
            : isRequested
                ? requested.group(2)
                : isRestful ? restful.group(2) : asked.split("[?/]", 2)[0];
    String id =
        Stream.of(
                resource == null ? "" : resource.path("id").asText(""),
                isRequested ? requested.group(3) : "",
                isRestful ? restful.group(3) : "",
                Source.isKept(type) ? condition(entry.path("request")) : "",
                fullUrl.startsWith(UUID_URN) ? fullUrl.substring(UUID_URN.length()) : fullUrl)
            .filter(name -> !name.isBlank())
            .findFirst()
            .orElse("");
    return new SourceEntry(
        type,
        id,
        fullUrl,
        isRestful ? requireNonNullElse(restful.group(1), "") : "",
        entry,
        resource);
  }

  /** The search by which its sender singles the record out, and which outlasts a fresh UUID. */
  private static String condition(JsonNode request) {
    String url = request.path("url").asText();
    String search = request.path("ifNoneExist").asText(url.contains("?") ? url : "");
    return search.isEmpty() || search.contains(UUID_URN)
        ? ""
        : "?" + search.substring(search.indexOf('?') + 1);
  }

  String method() {
    return entry.at("/request/method").asText();
  }

  boolean isDeletion() {
    return method().equals("DELETE");
  }

  /** Those with a system and a value. */
  List<JsonNode> identifiers() {
    JsonNode all = entry.at("/resource/identifier");
    return (all.isObject() ? Stream.of(all) : all.valueStream())
        .filter(
            identifier ->
                identifier.path("system").isTextual() && identifier.path("value").isTextual())
        .toList();
  }

  /** What tells a Patient from another. */
  String person() {
    JsonNode patient = entry.path("resource");
    return identifiers().isEmpty()
        ? patient.path("name") + " " + patient.path("birthDate")
        : identifiers().stream()
            .map(identifier -> identifier.path("value").asText())
            .sorted()
            .toList()
            .toString();
  }

  /** When its source last changed it. A time that cannot be read says nothing. */
  @Nullable Instant updated() {
    String time =
        entry.at("/resource/meta/lastUpdated").asText(entry.at("/response/lastModified").asText());
    try {
      return !YEAR_FIRST.matcher(time).lookingAt()
          ? null
          : OffsetDateTime.parse(time, DateTimeFormatter.ISO_OFFSET_DATE_TIME).toInstant();
    } catch (DateTimeException unreadable) {
      return null;
    }
  }
}
