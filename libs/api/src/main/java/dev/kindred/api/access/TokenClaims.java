package dev.kindred.api.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What Kindred takes from a verified token, whichever provider issued it.
 *
 * @param scopes in SMART's spelling; others may be among them
 * @param patients ids or references
 * @param fhirUser a reference to the user's own record
 * @param clearance the codes of the security labels that a member of staff may see
 */
public record TokenClaims(
    Agent agent,
    List<String> scopes,
    List<String> patients,
    @Nullable String fhirUser,
    List<String> clearance) {
  public String encode() {
    ObjectNode json =
        Json.object()
            .put("subject", agent.subject())
            .put("client", agent.client())
            .put("fhirUser", fhirUser);
    scopes.forEach(json.putArray("scopes")::add);
    patients.forEach(json.putArray("patients")::add);
    clearance.forEach(json.putArray("clearance")::add);
    return Json.text(json);
  }

  public static TokenClaims decode(String encoded) {
    JsonNode json = JsonReader.readTrusted(encoded.getBytes(UTF_8));
    return new TokenClaims(
        new Agent(json.path("subject").textValue(), json.path("client").textValue()),
        texts(json.path("scopes")),
        texts(json.path("patients")),
        json.path("fhirUser").textValue(),
        texts(json.path("clearance")));
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }
}
