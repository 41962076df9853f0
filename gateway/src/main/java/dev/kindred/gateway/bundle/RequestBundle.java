package dev.kindred.gateway.bundle;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Route;
import dev.kindred.api.search.DateRange;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.fhir.xml.ParsedResource;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A batch or a transaction, read into requests (FHIR http.html#transaction).
 *
 * @param dependsOnBases whether it would read otherwise if a base in its links were a local one
 */
public record RequestBundle(boolean isTransaction, List<Entry> entries, boolean dependsOnBases) {
  public static final int MAX_ENTRIES = 5000;

  private static final Pattern ENTRY_PATH = Pattern.compile("Bundle\\.entry\\[(\\d+)]");
  private static final Pattern HEADER_TEXT = Pattern.compile("[ -~]{1,200}");

  /** One entry: a request, or why it is none. */
  public sealed interface Entry {}

  /**
   * An entry that could be read.
   *
   * @param links what its resource refers to that may be another entry, or is a search
   */
  public record ValidEntry(EntryRequest entry, Links.Mentions links) implements Entry {}

  /** An entry that could not. */
  public record InvalidEntry(Refusal refusal) implements Entry {}

  public static RequestBundle read(FhirRequest request, Supplier<String> ids, LocalBases bases) {
    request.requireOnlyParameters(Set.of());
    ParsedResource reading = RequestBody.reading(request);
    ObjectNode bundle = RequestBody.requireType(reading.tree(), "Bundle");
    String type = bundle.path("type").asText();
    if (!type.equals("batch") && !type.equals("transaction")) {
      reading.orRefusal();
      throw Refusal.ofElement(
          IssueType.NOT_SUPPORTED,
          "Bundle.type",
          "found " + Issue.quote(type) + "; allowed at the base URL: batch, transaction");
    }
    JsonNode listed = bundle.path("entry");
    if (listed.size() > MAX_ENTRIES) {
      throw Refusal.of(
          413,
          IssueType.TOO_COSTLY,
          "The Bundle has %s entries; allowed: at most %s. Use $import for more"
              .formatted(listed.size(), MAX_ENTRIES));
    }
    List<@Nullable JsonNode> resources = new ArrayList<>();
    listed.forEach(
        entry ->
            resources.add(entry instanceof ObjectNode object ? object.remove("resource") : null));
    Map<Integer, List<Issue>> faults = envelopeFaults(bundle, reading, request.release());
    boolean isTransaction = type.equals("transaction");
    ReplacedIds replaced = new ReplacedIds(isTransaction, request, bases);
    for (int i = 0; i < listed.size(); i++) {
      JsonNode resource = resources.get(i);
      if (resource != null) {
        replaced.add(i, listed.get(i), resource);
      }
    }
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < listed.size(); i++) {
      List<Issue> issues = faults.get(i);
      entries.add(
          issues != null
              ? new InvalidEntry(new Refusal(400, issues))
              : entry(i, listed.get(i), resources.get(i), replaced, request, ids.get()));
    }
    return new RequestBundle(isTransaction, entries, replaced.metOtherBase());
  }

  /**
   * Checks all but the resources, which their own writes check. A misspelt ifMatch must not pass.
   */
  private static Map<Integer, List<Issue>> envelopeFaults(
      ObjectNode bundle, ParsedResource reading, Release release) {
    Map<Integer, List<Issue>> byEntry = new HashMap<>();
    List<Issue> general = new ArrayList<>();
    for (Issue issue : reading.and(Validators.of(release).validate(bundle)).faults()) {
      // The Bundle's invariants ask for the resources that were taken out; entry() covers them.
      if (issue.type() != IssueType.INVARIANT) {
        Matcher entry = ENTRY_PATH.matcher(Objects.requireNonNullElse(issue.expression(), ""));
        (entry.lookingAt()
                ? byEntry.computeIfAbsent(
                    Integer.valueOf(entry.group(1)), index -> new ArrayList<>())
                : general)
            .add(issue);
      }
    }
    if (!general.isEmpty()) {
      byEntry.values().forEach(general::addAll);
      throw new Refusal(400, general);
    }
    return byEntry;
  }

  private static Entry entry(
      int index,
      JsonNode entry,
      @Nullable JsonNode resource,
      ReplacedIds replaced,
      FhirRequest outer,
      String newId) {
    try {
      String fullUrl = entry.path("fullUrl").textValue();
      // Some clients repeat the placeholder as the id, which it cannot be.
      if (resource instanceof ObjectNode object
          && fullUrl != null
          && fullUrl.startsWith("urn:")
          && fullUrl.equals(object.path("id").textValue())) {
        object.remove("id");
      }
      FhirRequest request = request(entry.path("request"), resource, outer);
      EntryRequest read = replaced.inSearch(new EntryRequest(index, fullUrl, request, newId));
      if (resource instanceof ObjectNode object
          && request.body().length > 0
          && read.interaction().isOnType()) {
        EntryRequest linked = replaced.inResource(read, object);
        return new ValidEntry(linked, Links.mentions(object, linked, replaced.fullUrls()));
      }
      return new ValidEntry(read, Links.Mentions.NONE);
    } catch (Refusal refusal) {
      return new InvalidEntry(EntryRequest.placed(index, refusal));
    }
  }

  private static FhirRequest request(
      JsonNode request, @Nullable JsonNode resource, FhirRequest outer) {
    if (!request.path("method").isTextual() || !request.path("url").isTextual()) {
      throw Refusal.of(
          400, IssueType.REQUIRED, "request with a method and a url is missing (bdl-3c)");
    }
    String[] url = relative(request.path("url").asText(), outer.base()).split("\\?", 2);
    Route route = Route.of(request.path("method").asText(), url[0]);
    if (!route.interaction().fitsInBundle()) {
      throw Refusal.of(
          400,
          IssueType.NOT_SUPPORTED,
          route.interaction().code() + " cannot be an entry of a Bundle");
    }
    boolean takesResource = route.interaction().takesResource();
    if (takesResource && resource == null && !route.interaction().isOperation()) {
      throw Refusal.of(
          400,
          IssueType.REQUIRED,
          "a " + route.interaction().method() + " needs a resource (bdl-3c)");
    }
    Query query =
        url.length == 1 ? Query.EMPTY : Query.parse(url[1]).without(Query.FORMAT_PARAMETERS);
    byte[] body = takesResource && resource != null ? Json.bytes(resource) : new byte[0];
    FhirRequest read = outer.derived(route, query, headers(request, outer), body);
    ConditionalSearch.requireFitting(read);
    // Written anew, so that it holds only what a header can carry.
    return ConditionalSearch.of(read)
        .map(search -> ConditionalSearch.replace(read, search))
        .orElse(read);
  }

  private static String relative(String url, String base) {
    if (url.equals(base) || url.startsWith(base + "/") || url.startsWith(base + "?")) {
      return url.substring(base.length());
    }
    if (url.matches("(?s)[A-Za-z][\\w+.-]*:.*")) {
      throw Refusal.invalid("url", url, "a URL relative to the base, such as Patient/1");
    }
    return url;
  }

  private static Map<String, String> headers(JsonNode request, FhirRequest outer) {
    Map<String, String> headers = new HashMap<>(Map.of("Content-Type", "application/fhir+json"));
    outer.header("Prefer").ifPresent(prefer -> headers.put("Prefer", prefer));
    Map.of("ifMatch", "If-Match", "ifNoneMatch", "If-None-Match")
        .forEach(
            (element, header) -> {
              if (request.has(element)) {
                String value = request.path(element).asText();
                if (!HEADER_TEXT.matcher(value).matches()) {
                  throw Refusal.invalid(element, value, "a version tag such as W/\"3\"");
                }
                headers.put(header, value);
              }
            });
    if (request.has("ifNoneExist")) {
      headers.put("If-None-Exist", request.path("ifNoneExist").asText());
    }
    DateRange.parse(request.path("ifModifiedSince").asText())
        .ifPresent(
            since ->
                headers.put(
                    "If-Modified-Since",
                    DateTimeFormatter.RFC_1123_DATE_TIME.format(
                        DateRange.instant(since.start()).atOffset(ZoneOffset.UTC))));
    return headers;
  }
}
