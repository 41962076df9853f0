package dev.kindred.api.patch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.MediaType;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Base64;

/** A change to a resource, as JSON Patch or FHIRPath Patch (FHIR http.html#patch). */
public sealed interface Patch permits JsonPatch, FhirPathPatch {
  String JSON_PATCH = "application/json-patch+json";
  int MAX_OPERATIONS = 1000;

  /** A patch's own allowance in a request's budget. */
  int FIRST_STEPS = 10_000;

  /**
   * Changes the resource in place, and returns the result, which has yet to be validated. It may
   * wait for memory, so it is not for an event loop.
   */
  JsonNode applyTo(ObjectNode resource, Budget budget);

  PatchTexts texts();

  static Patch of(FhirRequest request) {
    MediaType media = MediaType.parse(request.header("Content-Type").orElse(JSON_PATCH));
    JsonNode body =
        media.name().equals(JSON_PATCH) ? RequestBody.json(request) : RequestBody.tree(request);
    if (body.isArray() || media.name().equals(JSON_PATCH)) {
      return JsonPatch.of(body);
    }
    // In a Bundle, a JSON Patch travels as a Binary.
    if (body.path("resourceType").asText().equals("Binary")
        && MediaType.parse(body.path("contentType").asText()).name().equals(JSON_PATCH)) {
      try {
        return JsonPatch.of(
            JsonReader.read(
                Base64.getDecoder().decode(body.path("data").asText().replaceAll("\\s", ""))));
      } catch (IllegalArgumentException e) {
        throw Refusal.ofElement(IssueType.VALUE, "Binary.data", "is not base64");
      }
    }
    if (!body.path("resourceType").asText().equals("Parameters")) {
      throw Refusal.of(
          400,
          IssueType.INVALID,
          "A patch is a JSON Patch ("
              + JSON_PATCH
              + "), or a Parameters resource with a FHIRPath Patch; to send a whole resource, use PUT");
    }
    return FhirPathPatch.of((ObjectNode) body, request.release());
  }
}
