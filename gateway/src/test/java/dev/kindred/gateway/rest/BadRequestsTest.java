package dev.kindred.gateway.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Gzip;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A request that makes no sense gets a 4xx that names the cause. */
@QuarkusTest
class BadRequestsTest {
  private static final byte[] PATIENT = Json.bytes(Records.minimal("Patient"));

  private final FhirClient fhir = UnderTest.fhir();

  @Test
  void malformedJsonIsPlacedByLineAndColumn() {
    post("{\n  'resourceType': 'Patient',\n  ]\n}").expectRefusal(400, "line 3", "column 3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          {'resourceType':'Patient';                                line 1
          {'resourceType':'Patient'} {};                            line 1
          {'resourceType':'Patient','active':true,'active':false};  duplicate
          {'resourceType':'RelatedPerson'};                         RelatedPerson
          {'resourceType':7};                                       resourceType
          {'active':true};                                          resourceType
          [];                                                       object
          null;                                                     object
          {'resourceType':'Patient','name':[{'text':'a\\u0000b'}]}; NUL
          {'resourceType':'Patient','name':[{'text':'\\ud83d'}]};   surrogate
          {'resourceType':'Patient','meta':'none'};                 meta
          """)
  void aBodyThatIsNoPatientIsRefused(String body, String mention) {
    post(body).expectRefusal(400, mention);
  }

  @Test
  void anEmptyBodyIsRefused() {
    fhir.send("POST", "Patient", new byte[0], "Content-Type", FhirClient.FHIR_JSON)
        .expectRefusal(400, "empty");
  }

  @Test
  void bytesThatAreNotUtf8AreNotGuessedAt() {
    byte[] latin1 =
        "{\"resourceType\":\"Patient\",\"name\":[{\"text\":\"Müller\"}]}"
            .getBytes(StandardCharsets.ISO_8859_1);
    fhir.send("POST", "Patient", latin1).expectRefusal(400, "UTF-8");
  }

  @Test
  void brokenGzipIsRefused() throws IOException {
    byte[] packed = Gzip.compress(PATIENT);
    for (byte[] body : List.of(PATIENT, Arrays.copyOf(packed, packed.length - 6))) {
      fhir.send("POST", "Patient", body, "Content-Encoding", "gzip").expectRefusal(400, "gzip");
    }
  }

  @Test
  void aByteOrderMarkIsFine() {
    post("\uFEFF{'resourceType':'Patient'}").expect(201);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "application/json",
        "application/json; charset=UTF-8",
        "application/fhir+json;charset=\"utf-8\"",
        "Application/FHIR+JSON",
        "application/fhir+json; fhirVersion=5.0"
      })
  void jsonGoesBySeveralNames(String mediaType) {
    Reply reply =
        fhir.send("POST", "Patient", PATIENT, "Content-Type", mediaType, "Accept", mediaType);
    assertThat(Records.type(reply.expect(201).json())).isEqualTo("Patient");
  }

  @Test
  void aBrowsersAcceptHeaderIsServed() {
    assertThat(
            Records.type(fhir.get("metadata", "Accept", "text/html,*/*;q=0.8").expect(200).json()))
        .isEqualTo("CapabilityStatement");
  }

  @Test
  void otherFormatsAreRefused() {
    fhir.send("POST", "Patient", PATIENT, "Content-Type", "text/csv")
        .expectRefusal(415, "text/csv");
    fhir.send("POST", "Patient", PATIENT, "Content-Type", FhirClient.FORM).expectRefusal(415);
    fhir.send("POST", "Patient", PATIENT, "Content-Encoding", "compress")
        .expectRefusal(415, "compress");
    fhir.send("POST", "Patient/_search", PATIENT).expectRefusal(415);
    for (String target : List.of("Patient?_count=1", "metadata", "?name=a")) {
      fhir.get(target, "Accept", "text/csv").expectRefusal(406, "text/csv");
    }
  }

  @Test
  void aWriteWhoseReplyIsUnacceptableStoresNothing() {
    ObjectNode record = Records.minimal("Patient").put("id", Records.newId());
    fhir.put(record, "Accept", "text/csv").expectRefusal(406);
    fhir.get(Records.path(record)).expect(404);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/fhir/Observation",
        "/fhir/patient/1",
        "/fhir/Patient/1/_history/1/more",
        "/elsewhere",
        "/q/metrics"
      })
  void anUnknownRouteIsNotFound(String path) {
    fhir.get(path).expectRefusal(404);
  }

  @ParameterizedTest
  @CsvSource({"POST, Patient/1", "DELETE, metadata", "PUT, Patient/1/_history/1"})
  void aWrongMethodIsToldTheRightOnes(String method, String target) {
    assertThat(fhir.send(method, target, PATIENT).expectRefusal(405).header("Allow"))
        .contains("GET");
  }

  @Test
  void anIdThatFhirForbidsIsRefused() {
    for (String id : List.of("a_b", "a b", "é", "x".repeat(65))) {
      fhir.put(Records.minimal("Patient").put("id", id)).expectRefusal(400, "id");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a%00b", "a%zz", "a|b", "1/_history/x", "1/_history/99999999999999999999"})
  void aPathThatNamesNoRecordIsExplained(String rest) throws IOException {
    Reply reply = RawConnection.exchange(fhir, "GET /fhir/Patient/" + rest, "");
    assertThat(reply.status()).as("%s", reply).isIn(400, 404);
    reply.expectRefusal(reply.status());
  }

  @Test
  void aMalformedHostGetsAnOutcomeToo() throws IOException {
    RawConnection.exchange(fhir, "GET /fhir/Patient/1", "", "Host: a b").expectRefusal(400, "Host");
  }

  private Reply post(String body) {
    return fhir.send("POST", "Patient", body.replace('\'', '"').getBytes(UTF_8));
  }
}
