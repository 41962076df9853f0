package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Preferences;
import dev.kindred.api.userdefinitions.DefinitionHeading;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.Timestamps;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Replies that carry a definition. One that comes with the server has no version. */
final class DefinitionReply {
  private static final String WARNINGS = "Kindred-Warnings";

  private DefinitionReply() {}

  static FhirReply of(ObjectNode resource) {
    return versioned(FhirReply.of(200, resource), resource);
  }

  /**
   * The reply to a write, as the client's {@code Prefer} header wants it. Whatever its body, its
   * headers tell of the warnings.
   */
  static FhirReply written(
      FhirRequest request, int status, ObjectNode resource, String verb, List<Issue> warnings) {
    JsonNode version = resource.at("/meta/versionId");
    String reference =
        DefinitionHeading.reference(resource)
            + (version.isTextual() ? "/_history/" + version.asText() : "");
    FhirReply reply =
        switch (request.preferences().returned()) {
          case MINIMAL -> FhirReply.empty(status);
          case REPRESENTATION -> FhirReply.of(status, resource);
          case OPERATION_OUTCOME ->
              outcome(status, warnings, verb + reference + effect(request, resource));
        };
    String location = request.base() + "/" + reference;
    reply =
        versioned(reply, resource)
            .withHeader("Location", location)
            .withHeader("Content-Location", location);
    return warnings.isEmpty() ? reply : reply.withHeader(WARNINGS, summary(warnings));
  }

  /** Their number and the first, which is a rule that cannot run if there is one. */
  private static String summary(List<Issue> warnings) {
    return warnings.size()
        + "; first="
        + Issue.quote(warnings.get(0).text().replace('"', '\'')).replaceAll("[^ -~]", "_");
  }

  private static String effect(FhirRequest request, ObjectNode resource) {
    if (request.route().definitionType() != DefinitionType.SEARCH_PARAMETER) {
      return "";
    }
    return switch (resource.path("status").asText()) {
      case "retired" -> ". It is retired, so it cannot be searched by";
      case "active" -> "";
      default ->
          ". It is in force like an active one: only the status retired switches a parameter off";
    };
  }

  static FhirReply deleted(FhirRequest request, String text) {
    return request.preferences().returned() == Preferences.Return.OPERATION_OUTCOME
        ? outcome(200, List.of(), text)
        : FhirReply.empty(204);
  }

  private static FhirReply outcome(int status, List<Issue> warnings, String text) {
    List<Issue> issues = new ArrayList<>(warnings);
    issues.add(Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, text));
    return FhirReply.of(status, OperationOutcome.of(issues));
  }

  /** A package's resource may have any {@code meta}. */
  private static FhirReply versioned(FhirReply reply, ObjectNode resource) {
    String version = resource.at("/meta/versionId").asText();
    String updated = resource.at("/meta/lastUpdated").asText();
    return version.matches("\\d+") && updated.matches("\\d{4}-\\d\\d-\\d\\dT[\\d:.]{8,18}Z")
        ? reply
            .withHeader("ETag", "W/\"" + version + "\"")
            .withHeader("Last-Modified", Timestamps.httpDate(Instant.parse(updated)))
        : reply;
  }
}
