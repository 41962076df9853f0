package dev.kindred.api.patch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.io.UncheckedIOException;

/** Holds a patched resource to the limits of one that is sent whole. */
final class PatchedResource {
  private PatchedResource() {}

  static TooCostly tooDeep() {
    return new TooCostly("nests the resource deeper than " + JsonReader.MAX_NESTING + " levels");
  }

  static JsonNode withinLimits(JsonNode patched) {
    if (patched.isMissingNode()) {
      throw Refusal.of(
          422, IssueType.PROCESSING, "The patch removes the whole resource; use DELETE");
    }
    try {
      byte[] text = Json.bytes(patched);
      if (text.length > Limits.BODY_BYTES) {
        throw Refusal.of(
            413,
            IssueType.TOO_LONG,
            "The patched resource is larger than the limit of "
                + (Limits.BODY_BYTES >> 20)
                + " MiB");
      }
      return JsonReader.read(text);
    } catch (UncheckedIOException tooDeepToWrite) {
      throw tooDeep().refusal("The patch");
    }
  }
}
