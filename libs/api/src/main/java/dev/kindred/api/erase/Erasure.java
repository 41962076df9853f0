package dev.kindred.api.erase;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.List;

/**
 * What {@code $erase} has removed: whole records, and versions of those and of records that moved
 * away.
 */
public record Erasure(long records, long versions) {
  public static boolean isOfPatient(Route route) {
    return route.interaction() == Interaction.ERASE_OF || route.type() == StoredType.PATIENT;
  }

  /** Refuses whatever a client may have meant as a bound, as ignoring it would erase too much. */
  public static void requireUnconditional(FhirRequest request) {
    request.requireDefinedParameters();
    for (String header :
        List.of("If-Match", "If-None-Match", "If-Unmodified-Since", "If-None-Exist")) {
      if (request.header(header).isPresent()) {
        throw Refusal.ofParameter(
            IssueType.NOT_SUPPORTED,
            header,
            "$erase removes every version, and takes no condition");
      }
    }
    if (request.body().length > 0
        && !RequestBody.resource(request, "Parameters").path("parameter").isEmpty()) {
      throw Refusal.ofElement(
          IssueType.NOT_SUPPORTED,
          "Parameters.parameter",
          "$erase takes none; the URL names the record or the patient");
    }
  }

  public Erasure and(Erasure other) {
    return new Erasure(records + other.records, versions + other.versions);
  }

  public ObjectNode parameters() {
    ObjectNode parameters = Json.resource("Parameters");
    ArrayNode listed = parameters.putArray("parameter");
    listed.addObject().put("name", "records").put("valueInteger", records);
    listed.addObject().put("name", "versions").put("valueInteger", versions);
    return parameters;
  }

  public static Erasure of(JsonNode parameters) {
    return new Erasure(
        parameters.at("/parameter/0/valueInteger").asLong(),
        parameters.at("/parameter/1/valueInteger").asLong());
  }
}
