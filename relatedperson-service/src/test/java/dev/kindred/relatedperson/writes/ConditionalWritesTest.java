package dev.kindred.relatedperson.writes;

import static dev.kindred.testing.Records.id;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.minimal;
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class ConditionalWritesTest {
  private final FhirClient fhir = UnderTest.fhir();
  private final String value = newId();
  private final String search = "Patient?identifier=urn:example:ids|" + value;
  private final ObjectNode patient = with(minimal("Patient"), identifier(value));

  private Reply put(String target, JsonNode resource, String... headers) {
    return fhir.send("PUT", target, Json.bytes(resource), headers);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "?", "Patient?", "http://elsewhere.example/fhir/Patient?"})
  void aConditionalCreateFindsTheRecordThatTheFirstMade(String lead) {
    String condition = lead + "identifier=urn:example:ids%7C" + value;
    Reply first = fhir.post(patient, "If-None-Exist", condition).expect(201);
    Reply second =
        fhir.post(with(patient, "'active':true"), "If-None-Exist", condition).expect(200);

    assertThat(second.json()).isEqualTo(first.json());
    assertThat(second.header("Location")).isEqualTo(first.header("Location"));
  }

  @Test
  void aConditionalUpdateCreatesAndThenUpdates() {
    ObjectNode created = put(search, patient).expect(201).json();
    ObjectNode updated =
        put(search, with(patient, "'active':true"), "If-Match", "W/\"1\"").expect(200).json();

    assertThat(path(updated)).isEqualTo(path(created));
    assertThat(versionId(updated)).isEqualTo("2");
    put(search, patient, "If-Match", "W/\"1\"").expectRefusal(412, "version 2");
    put(search, patient.deepCopy().put("id", "another"))
        .expectRefusal(400, "Patient.id", id(created));
  }

  @Test
  void aConditionalUpdateWithoutAMatchKeepsTheClientsIdUnlessItIsTaken() {
    String taken = id(fhir.create(minimal("Patient")));

    put(search, patient.deepCopy().put("id", taken)).expectRefusal(409, taken);
    put(search, patient, "If-Match", "W/\"1\"").expectRefusal(412, "does not exist");
    assertThat(id(put(search, patient.deepCopy().put("id", value)).expect(201).json()))
        .isEqualTo(value);
  }

  @Test
  void aConditionalDeleteAndPatchTakeTheOneMatch() {
    byte[] patch = "[{\"op\":\"add\",\"path\":\"/active\",\"value\":true}]".getBytes(UTF_8);
    fhir.send("PATCH", search, patch, "Content-Type", "application/json-patch+json")
        .expectRefusal(404, "matches no Patient");
    fhir.delete(search).expect(204);
    String path = path(fhir.create(patient));

    assertThat(
            fhir.send("PATCH", search, patch, "Content-Type", "application/json-patch+json")
                .expect(200)
                .json()
                .path("active")
                .asBoolean())
        .isTrue();
    fhir.delete(search).expect(204);
    fhir.get(path).expectRefusal(410);
  }

  @Test
  void severalMatchesChangeNothing() {
    fhir.create(patient);
    fhir.create(patient);

    fhir.post(patient, "If-None-Exist", search).expectRefusal(412, "more than one");
    put(search, patient).expectRefusal(412, "more than one");
    fhir.delete(search).expectRefusal(412, "more than one");
    assertThat(fhir.get(search).matches())
        .hasSize(2)
        .allMatch(found -> versionId(found).equals("1"));
  }

  @ParameterizedTest
  @CsvSource({
    "RelatedPerson, needs a search",
    "RelatedPerson?patient=, empty",
    "RelatedPerson?patinet=1, patient",
    "RelatedPerson?_format=json, needs a search",
    "RelatedPerson?_count=1, _count"
  })
  void aSearchThatCouldMatchAnyoneIsRefusedEvenWhenLenient(String target, String cause) {
    fhir.delete(target, "Prefer", "handling=lenient").expectRefusal(400, cause);
  }

  @Test
  void theHeaderIsRefusedWhereItWouldBeIgnored() {
    fhir.put(patient.put("id", value), "If-None-Exist", search).expectRefusal(400, "If-None-Exist");
    fhir.post(patient, "If-None-Exist", "List?code=x").expectRefusal(400, "a search of Patient");
  }
}
