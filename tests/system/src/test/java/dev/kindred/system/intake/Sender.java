package dev.kindred.system.intake;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;

/** A system of its own that feeds the server. */
record Sender(FhirClient fhir, String source) {
  static final String FMH = "FamilyMemberHistory";

  Sender(FhirClient fhir) {
    this(fhir, "https://" + Records.newId() + ".example/fhir");
  }

  static ObjectNode patient(String id, String... properties) {
    return Records.with(Json.resource("Patient").put("id", id), properties);
  }

  static ObjectNode mother(String id, String patient, String... properties) {
    return Records.history(patient, properties).put("id", id);
  }

  static ObjectNode entry(String fullUrl, JsonNode resource) {
    return Json.object().put("fullUrl", fullUrl).set("resource", resource);
  }

  static ObjectNode bundle(String type, JsonNode... entries) {
    return Json.resource("Bundle")
        .put("type", type)
        .set("entry", Json.array().addAll(List.of(entries)));
  }

  Reply send(JsonNode... lines) {
    return send("", BulkClient.ndjson(List.of(lines)));
  }

  /** As one indented document. */
  Reply document(JsonNode bundle) {
    return send("", Json.indentedBytes(bundle));
  }

  Reply send(String query, byte[] body, String... headers) {
    return fhir.send("POST", "$ingest?source=" + source + query, body, headers);
  }

  /** The record that the source has under this id. */
  ObjectNode stored(String type, String id) {
    List<JsonNode> found = fhir.get(type + "?_tag=" + source + "%7C" + id).expect(200).matches();
    assertThat(found).hasSize(1);
    return (ObjectNode) found.get(0);
  }

  List<JsonNode> all(String type) {
    return fhir.pages(type + "?_count=1000&_source=" + source).stream()
        .flatMap(page -> page.matches().stream())
        .toList();
  }

  String patientOf(String history) {
    return stored(FMH, history).at("/patient/reference").asText();
  }
}
