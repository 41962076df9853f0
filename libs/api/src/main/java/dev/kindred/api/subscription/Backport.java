package dev.kindred.api.subscription;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a Subscription of R4 or R4B, as HL7's backport profiles it, into one of R5 and back. */
public final class Backport {
  private static final String GUIDE = "http://hl7.org/fhir/uv/subscriptions-backport/";
  static final String DEFINITION = GUIDE + "StructureDefinition/";
  private static final String PROFILE = DEFINITION + "backport-subscription";

  /** An update in an earlier release cannot say these, and so keeps them. */
  static final List<String> ONLY_IN_R5 = List.of("identifier", "name", "managingEntity");

  private static final String FILTER = DEFINITION + "backport-filter-criteria";
  private static final String CONTENT = DEFINITION + "backport-payload-content";
  private static final Pattern TYPED_FILTER = Pattern.compile("(?s)([A-Z]\\w*)(?:[?.](.*))?");
  private static final Set<String> OF_CHANNEL =
      Set.of("extension", "type", "endpoint", "payload", "_payload", "header");

  /** An extension on {@code channel}, and the element of R5 that it stands for. */
  private record Setting(String url, String value, String element) {}

  private static final List<Setting> SETTINGS =
      List.of(
          new Setting(
              DEFINITION + "backport-heartbeat-period", "valueUnsignedInt", "heartbeatPeriod"),
          new Setting(DEFINITION + "backport-timeout", "valueUnsignedInt", "timeout"),
          new Setting(DEFINITION + "backport-max-count", "valuePositiveInt", "maxCount"));

  private static final Map<String, String> PATHS =
      Map.of(
          "topic",
          "criteria",
          "filterBy",
          "criteria.extension",
          "channelType",
          "channel.type",
          "endpoint",
          "channel.endpoint",
          "parameter",
          "channel.header",
          "contentType",
          "channel.payload",
          "content",
          "channel.payload.extension",
          "timeout",
          "channel.extension");

  private Backport() {}

  /** Where a release has what R5 has in this element. */
  public static String path(Release release, String element) {
    return SubscriptionTerms.TYPE
        + "."
        + (release == Release.R5 ? element : PATHS.getOrDefault(element, element));
  }

  /** Says in a CapabilityStatement's entry for Subscription that the backport is what is served. */
  public static void declareIn(ObjectNode resource) {
    resource
        .putArray("extension")
        .addObject()
        .put("url", DEFINITION + "capabilitystatement-subscriptiontopic-canonical")
        .put("valueCanonical", Topic.URL);
    resource.putArray("supportedProfile").add(PROFILE);
    for (JsonNode operation : resource.path("operation")) {
      ((ObjectNode) operation)
          .put(
              "definition",
              GUIDE
                  + "OperationDefinition/backport-subscription-"
                  + operation.path("name").asText());
    }
  }

  /** Takes a valid resource, and refuses what would be lost. */
  static ObjectNode toR5(ObjectNode r4) {
    ObjectNode r5 =
        r4.deepCopy().remove(List.of("criteria", "_criteria", "channel", "error", "_error"));
    JsonNode channel = r4.path("channel");
    channel
        .propertyStream()
        .map(Map.Entry::getKey)
        .filter(name -> !OF_CHANNEL.contains(name))
        .findFirst()
        .ifPresent(
            name -> {
              throw unsupported("channel." + name.replace("_", ""), "an id or an extension here");
            });
    r5.put("topic", r4.path("criteria").asText());
    for (JsonNode extension : r4.at("/_criteria/extension")) {
      addFilters(r5, value(extension, FILTER, "valueString", "criteria").asText());
    }
    r5.putObject("channelType")
        .put("system", SubscriptionTerms.CHANNEL_TYPES)
        .put("code", channel.path("type").asText());
    copy(channel, "endpoint", r5, "endpoint");
    for (JsonNode header : channel.path("header")) {
      String[] parts = header.asText().split(":", 2);
      r5.withArrayProperty("parameter")
          .addObject()
          .put("name", parts.length == 2 ? parts[0].strip() : "")
          .put("value", parts[parts.length - 1].strip());
    }
    copy(channel, "payload", r5, "contentType");
    for (JsonNode extension : channel.at("/_payload/extension")) {
      r5.set("content", value(extension, CONTENT, "valueCode", "channel.payload"));
    }
    for (JsonNode extension : channel.path("extension")) {
      Setting setting =
          SETTINGS.stream()
              .filter(each -> each.url().equals(extension.path("url").asText()))
              .findFirst()
              .orElseThrow(
                  () ->
                      unsupported(
                          "channel",
                          "the extension " + Issue.quote(extension.path("url").asText())));
      r5.set(setting.element(), value(extension, setting.url(), setting.value(), "channel"));
    }
    if (r5.at("/meta/profile") instanceof ArrayNode profiles
        && profiles.removeIf(url -> url.asText().startsWith(PROFILE)).isEmpty()) {
      r5.withObjectProperty("meta").remove("profile");
    }
    return r5;
  }

  private static JsonNode value(JsonNode extension, String url, String name, String path) {
    String found = extension.path("url").asText();
    if (!found.equals(url) || !extension.has(name)) {
      throw unsupported(
          path,
          "the extension " + Issue.quote(found) + (found.equals(url) ? " without a " + name : ""));
    }
    return extension.path(name);
  }

  private static void addFilters(ObjectNode r5, String criteria) {
    Matcher typed = TYPED_FILTER.matcher(criteria.strip());
    String type = typed.matches() ? typed.group(1) : null;
    Query query =
        Query.parse(
            type == null
                ? criteria.strip().replaceFirst("^\\?", "")
                : requireNonNullElse(typed.group(2), ""));
    for (Query.Parameter given :
        query.isEmpty()
            ? List.of(new Query.Parameter("type", requireNonNullElse(type, criteria)))
            : query.parameters()) {
      ObjectNode filter = r5.withArrayProperty("filterBy").addObject();
      if (type != null) {
        filter.put("resourceType", type);
      }
      String[] name = given.name().split(":", 2);
      filter.put("filterParameter", name[0]);
      if (name.length == 2) {
        filter.put("modifier", name[1]);
      }
      filter.put("value", given.value());
    }
  }

  private static Refusal unsupported(String path, String what) {
    return Refusal.ofElement(
        422,
        IssueType.NOT_SUPPORTED,
        SubscriptionTerms.TYPE + "." + path,
        "Kindred does not support " + what);
  }

  static ObjectNode fromR5(ObjectNode r5, @Nullable String error) {
    ObjectNode r4 =
        r5.deepCopy()
            .retain(
                "resourceType",
                "id",
                "meta",
                "language",
                "text",
                "extension",
                "status",
                "contact",
                "end");
    r4.withObjectProperty("meta").withArrayProperty("profile").add(PROFILE);
    r4.put("reason", r5.path("reason").asText(r5.path("name").asText("Not given")));
    copy(r5, "topic", r4, "criteria");
    for (JsonNode filter : r5.path("filterBy")) {
      r4.withObjectProperty("_criteria")
          .withArrayProperty("extension")
          .addObject()
          .put("url", FILTER)
          .put("valueString", criteria(filter));
    }
    if (error != null) {
      r4.put("error", error);
    }
    ObjectNode channel = r4.putObject("channel");
    for (Setting setting : SETTINGS) {
      if (r5.has(setting.element())) {
        channel
            .withArrayProperty("extension")
            .addObject()
            .put("url", setting.url())
            .set(setting.value(), r5.path(setting.element()));
      }
    }
    channel.set("type", r5.at("/channelType/code"));
    copy(r5, "endpoint", channel, "endpoint");
    copy(r5, "contentType", channel, "payload");
    channel
        .putObject("_payload")
        .putArray("extension")
        .addObject()
        .put("url", CONTENT)
        .set("valueCode", r5.path("content"));
    for (JsonNode header : r5.path("parameter")) {
      channel
          .withArrayProperty("header")
          .add(header.path("name").asText() + ": " + header.path("value").asText());
    }
    return r4;
  }

  private static String criteria(JsonNode filter) {
    return (filter.has("resourceType")
            ? filter.path("resourceType").asText().replace(Definitions.TYPE_URL, "") + "?"
            : "")
        + filter.path("filterParameter").asText()
        + (filter.has("modifier") ? ":" + filter.path("modifier").asText() : "")
        + "="
        + filter.path("value").asText().replace("%", "%25").replace("&", "%26").replace("+", "%2B");
  }

  private static void copy(JsonNode from, String name, ObjectNode to, String as) {
    if (from.has(name)) {
      to.set(as, from.path(name));
    }
  }
}
