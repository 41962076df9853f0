package dev.kindred.api.subscription;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.EarlyApi;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Format;
import dev.kindred.api.rest.MediaType;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads the Subscription that a client sends, and refuses whatever Kindred would not honour. */
public final class SubscriptionIntake {
  private static final int MAX_BYTES = 16 << 10;
  private static final int MAX_TIMEOUT = 60;
  private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
  private static final Pattern HEADER_VALUE = Pattern.compile("[ -~]+");
  private static final Pattern OWN_HEADER =
      Pattern.compile(
          "(?i)host|connection|keep-alive|upgrade|expect|te|trailer|transfer-encoding|content-(type|length|encoding)|webhook-.*");
  private static final Pattern HEADER_PATH =
      Pattern.compile("Subscription\\.(parameter|channel\\.header)\\b.*");

  private final FhirRequest request;
  private final ObjectNode resource;

  private SubscriptionIntake(FhirRequest request, ObjectNode resource) {
    this.request = request;
    this.resource = resource;
  }

  /** This may load definitions, so it is not for an event loop. */
  public static SubscriptionTerms read(FhirRequest request) {
    if (request.body().length > MAX_BYTES) {
      throw Refusal.of(
          413, IssueType.TOO_LONG, "A Subscription may have up to " + (MAX_BYTES >> 10) + " KiB");
    }
    if (request.header("If-None-Exist").isPresent()) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          "If-None-Exist",
          "a Subscription has no conditional create; PUT it under an id of your choice");
    }
    ObjectNode sent = valid(request);
    return new SubscriptionIntake(
            request, request.release() == Release.R5 ? sent : Backport.toR5(sent))
        .terms();
  }

  private static ObjectNode valid(FhirRequest request) {
    try {
      ObjectNode sent = RequestBody.resource(request, SubscriptionTerms.TYPE);
      JsonNode id = requireNonNullElse(sent.remove("id"), MissingNode.getInstance());
      if (request.route().interaction().isOnInstance()
          && !request.route().id().equals(id.textValue())) {
        throw Refusal.ofElement(
            IssueType.INVALID,
            "Subscription.id",
            "found %s; expected the id in the URL, %s"
                .formatted(
                    id.isMissingNode() ? "none" : Issue.quote(id.asText()),
                    Issue.quote(request.route().id())));
      }
      Subsetted.refuseAsUpdate(sent);
      WrongBase.validated(request, sent);
      return sent;
    } catch (Refusal refusal) {
      throw refusal.withIssues(
          refusal.issues().stream().map(SubscriptionIntake::withoutSecret).toList());
    }
  }

  /** Replies end up in clients' logs. */
  private static Issue withoutSecret(Issue issue) {
    String path = issue.expression();
    return path != null && HEADER_PATH.matcher(path).matches()
        ? Issue.error(
            issue.type(), path, "it is not a valid header, with a name and a value as text")
        : issue;
  }

  private SubscriptionTerms terms() {
    requireNothingUnknown();
    String topic = resource.path("topic").asText();
    require(
        topic.replaceFirst("\\|.*", "").equals(Topic.URL),
        "topic",
        topic,
        Topic.URL
            + (request.release() == Release.R5
                ? ""
                : ", with any filters in the extension backport-filter-criteria"));
    String status = resource.path("status").asText();
    require(
        !status.equals("entered-in-error") && !status.isEmpty(),
        "status",
        status,
        "requested, off");
    String channel = resource.at("/channelType/code").asText();
    require(channel.equals("rest-hook"), "channelType", channel, "rest-hook");
    require(resource.has("endpoint"), "endpoint", "", "the URL to which notifications are posted");
    String content = resource.path("content").asText(Content.ID_ONLY.code());
    require(Content.named(content).isPresent(), "content", content, Content.ALLOWED);
    int timeout = resource.path("timeout").asInt();
    require(
        timeout <= MAX_TIMEOUT,
        "timeout",
        Integer.toString(timeout),
        "a timeout of up to " + MAX_TIMEOUT + " seconds");
    resource.path("parameter").forEach(this::requireHeader);
    Release release = release();
    resource.put("content", content);
    if (resource.get("meta") instanceof ObjectNode meta) {
      meta.remove(List.of("versionId", "lastUpdated"));
    }
    if (resource.get("extension") instanceof ArrayNode all
        && all.removeIf(each -> each.path("url").asText().equals(SigningKey.EXTENSION)).isEmpty()) {
      resource.remove("extension");
    }
    EventFilter filter =
        EventFilter.of(
            resource.path("filterBy"), request.grant().searchableTypes(), path("filterBy"));
    return new SubscriptionTerms(
        resource, filter, request.baseOf(release), release, SigningKey.NONE, false);
  }

  private void requireNothingUnknown() {
    for (String name : List.of("modifierExtension", "implicitRules", "contained")) {
      if (resource.findValue(name) != null) {
        throw Refusal.ofElement(
            422, IssueType.NOT_SUPPORTED, path(name), "a Subscription may have none, at any depth");
      }
    }
    for (JsonNode url : resource.findValues("url")) {
      if (url.asText().toLowerCase(Locale.ROOT).contains("secret")) {
        throw Refusal.ofElement(
            422,
            IssueType.NOT_SUPPORTED,
            path("extension"),
            Issue.quote(url.asText())
                + " would be shown to whoever reads this Subscription. Send a secret as a header; deliveries are signed with a key of the server's");
      }
    }
  }

  /** A faulty one is not quoted, as its secret may stand where its name should. */
  private void requireHeader(JsonNode header) {
    String name = header.path("name").asText();
    if (!HEADER_NAME.matcher(name).matches()
        || !HEADER_VALUE.matcher(header.path("value").asText()).matches()) {
      throw Refusal.ofElement(
          422,
          IssueType.VALUE,
          path("parameter"),
          "found no valid HTTP header; allowed: a name, and a value of printable ASCII");
    }
    require(
        !OWN_HEADER.matcher(name).matches(),
        "parameter",
        name,
        "a header that Kindred does not set itself");
  }

  /** That of the request, unless the media type of the notifications names another. */
  private Release release() {
    String type = resource.path("contentType").asText(Format.JSON.mediaType());
    MediaType media = MediaType.parse(type);
    require(media.format().isPresent(), "contentType", type, Format.ALLOWED);
    String version = media.parameters().get("fhirversion");
    Optional<Release> release =
        version == null ? Optional.of(request.release()) : Release.ofVersion(version);
    require(
        release.filter(EarlyApi::hasSubscriptions).isPresent(),
        "contentType",
        type,
        "a fhirVersion of 4.0, 4.3 or 5.0");
    resource.put("contentType", type);
    return release.orElseThrow();
  }

  private void require(boolean holds, String element, String found, String allowed) {
    if (!holds) {
      throw Refusal.ofElement(
          422,
          IssueType.NOT_SUPPORTED,
          path(element),
          "found " + (found.isEmpty() ? "none" : Issue.quote(found)) + "; allowed: " + allowed);
    }
  }

  private String path(String element) {
    return Backport.path(request.release(), element);
  }
}
