package dev.kindred.system.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.UUID;

/** Batches and transactions, and their entries. */
public final class Bundles {
  private Bundles() {}

  public static String newUrn() {
    return "urn:uuid:" + UUID.randomUUID();
  }

  /** An entry; {@code request} holds further properties of its request. */
  public static ObjectNode entry(String method, String url, String... request) {
    ObjectNode entry = Json.object();
    entry.set(
        "request", Records.with(Json.object().put("method", method).put("url", url), request));
    return entry;
  }

  public static ObjectNode entry(String method, String url, JsonNode resource, String... request) {
    return entry(method, url, request).set("resource", resource);
  }

  public static ObjectNode post(String fullUrl, JsonNode resource, String... request) {
    return entry("POST", Records.type(resource), resource, request).put("fullUrl", fullUrl);
  }

  public static ObjectNode put(JsonNode resource, String... request) {
    return entry("PUT", Records.path(resource), resource, request);
  }

  public static Reply transaction(FhirClient fhir, ObjectNode... entries) {
    return send(fhir, "transaction", List.of(entries));
  }

  public static Reply send(
      FhirClient fhir, String type, List<ObjectNode> entries, String... headers) {
    ObjectNode bundle = Json.resource("Bundle").put("type", type);
    if (!entries.isEmpty()) {
      bundle.putArray("entry").addAll(entries);
    }
    return fhir.send("POST", "", Json.bytes(bundle), headers);
  }

  public static List<Integer> statuses(Reply response) {
    return response.expect(200).entries().stream()
        .map(entry -> Integer.valueOf(entry.at("/response/status").asText().substring(0, 3)))
        .toList();
  }

  public static JsonNode resource(Reply response, int index) {
    return response.expect(200).entries().get(index).path("resource");
  }
}
