package dev.kindred.gateway.bundle;

import static dev.kindred.testing.Bundles.entry;
import static dev.kindred.testing.Bundles.jsonPatch;
import static dev.kindred.testing.Bundles.newUrn;
import static dev.kindred.testing.Bundles.post;
import static dev.kindred.testing.Bundles.put;
import static dev.kindred.testing.Bundles.resource;
import static dev.kindred.testing.Bundles.send;
import static dev.kindred.testing.Bundles.statuses;
import static dev.kindred.testing.Bundles.transaction;
import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.minimal;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.with;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Links by the id in the body of a POST, which the server replaces. */
@QuarkusTest
class ReplacedIdsTest {
  private static final String OLD = "http://old.example/fhir/";

  private final FhirClient fhir = UnderTest.fhir();
  private final String id = UUID.randomUUID().toString();
  private final String named = "Patient/" + id;
  private final ObjectNode patient = with(minimal("Patient"), identifier(id)).put("id", id);

  private static String patientOf(JsonNode resource) {
    return resource.at("/patient/reference").asText();
  }

  @Test
  void aHistoryIsNotFiledUnderAStrangerWithThatId() {
    fhir.put(minimal("Patient").put("id", id)).expect(201);
    ObjectNode history = post(newUrn(), history(named));

    transaction(fhir, entry("POST", "Patient", patient), history)
        .expectRefusal(
            400, "Bundle.entry[1]", named, "Bundle.entry[0]", "give it a fullUrl", "PUT");
    for (String fullUrl : List.of(newUrn(), OLD + named)) {
      transaction(fhir, history, post(fullUrl, patient)).expectRefusal(400, named, fullUrl);
    }
    transaction(fhir, history, post(newUrn(), patient, "'ifNoneExist':'identifier=" + id + "'"))
        .expectRefusal(400, named);

    assertThat(fhir.find("?patient=" + named)).isEmpty();
    assertThat(fhir.find("Patient?identifier=" + id)).isEmpty();
  }

  @ParameterizedTest
  @FieldSource("dev.kindred.testing.Records#TYPES")
  void anyReferenceToAnyTypeIsFollowedOrRefused(String type) {
    ObjectNode target = minimal(type).put("id", id);
    ObjectNode list =
        post(
            newUrn(),
            with(minimal("List"), "'entry':[{'item':{'reference':'" + path(target) + "'}}]"));

    transaction(fhir, list, post(newUrn(), target)).expectRefusal(400, path(target));
    for (String fullUrl : List.of("urn:uuid:" + id, fhir.base() + "/" + path(target))) {
      Reply response = transaction(fhir, list, post(fullUrl, target));

      assertThat(resource(response, 0).at("/entry/0/item/reference").asText())
          .isEqualTo(path(resource(response, 1)))
          .isNotEqualTo(path(target));
    }
  }

  @Test
  void everySpellingOfTheLocalRecordIsRefused() {
    for (String link :
        List.of(
            named + "/_history/1",
            fhir.base() + "/" + named,
            fhir.base() + "/r4/" + named,
            "https://ehr.example/fhir/" + named)) {
      transaction(fhir, post(newUrn(), patient), post(newUrn(), history(link)))
          .expectRefusal(400, "Bundle.entry[1]", "server chooses");
    }
  }

  @Test
  void linksThatMeanAnotherRecordStay() {
    Reply response =
        transaction(
            fhir,
            post(newUrn(), patient),
            post(newUrn(), history(OLD + named)),
            post(
                newUrn(),
                with(minimal("List"), "'entry':[{'item':{'reference':'List/" + id + "'}}]")));

    assertThat(patientOf(resource(response, 1))).isEqualTo(OLD + named);
    assertThat(resource(response, 2).at("/entry/0/item/reference").asText())
        .isEqualTo("List/" + id);
  }

  @ParameterizedTest
  @ValueSource(strings = {"transaction", "batch"})
  void anUpdateKeepsItsIdAndItsLinks(String type) {
    for (ObjectNode update :
        List.of(
            entry("PUT", "Patient?identifier=" + id, patient).put("fullUrl", "urn:uuid:" + id),
            put(patient).put("fullUrl", "urn:uuid:" + id),
            put(patient).put("fullUrl", fhir.base() + "/" + named))) {
      Reply response = send(fhir, type, List.of(update, post(newUrn(), history(named))));

      assertThat(path(resource(response, 0))).isEqualTo(named);
      assertThat(patientOf(resource(response, 1))).isEqualTo(named);
    }
  }

  @Test
  void twoEntriesWithOneIdAreNotToldApartByAGuess() {
    transaction(
            fhir,
            post("urn:uuid:" + id, patient),
            post(newUrn(), patient),
            post(newUrn(), history(named)))
        .expectRefusal(400, "Bundle.entry[2]", named);
  }

  @ParameterizedTest
  @ValueSource(strings = {"patient=Patient/", "patient=", "patient:Patient="})
  void aSearchDoesNotReachTheStrangersRecords(String parameter) {
    JsonNode strangers = fhir.create(relatedPerson(named));
    String search = "RelatedPerson?" + parameter + id;
    ObjectNode update = entry("PUT", search, relatedPerson("urn:uuid:" + id));
    ObjectNode list =
        post(newUrn(), with(minimal("List"), "'entry':[{'item':{'reference':'" + search + "'}}]"));

    for (ObjectNode searching : List.of(entry("DELETE", search), entry("GET", search), list)) {
      transaction(fhir, post(newUrn(), patient), searching).expectRefusal(400, named, "fullUrl");
    }
    Reply response =
        transaction(fhir, post("urn:uuid:" + id, patient), update, list, entry("GET", search));

    assertThat(statuses(response)).containsExactly(201, 201, 201, 200);
    assertThat(resource(response, 2).at("/entry/0/item/reference").asText())
        .isEqualTo(path(resource(response, 1)));
    assertThat(resource(response, 3).at("/entry/0/resource")).isEqualTo(resource(response, 1));
    assertThat(fhir.get(path(strangers)).json()).isEqualTo(strangers);
  }

  @Test
  void aConditionalCreateMayLookForItsOwnIdAndLendsItsMatch() {
    fhir.put(patient).expect(201);

    Reply response =
        transaction(
            fhir,
            post("urn:uuid:" + id, patient, "'ifNoneExist':'_id=" + id + "'"),
            post(newUrn(), history(named)));

    assertThat(statuses(response)).containsExactly(200, 201);
    assertThat(patientOf(resource(response, 1))).isEqualTo(named);
  }

  @Test
  void aPatchDoesNotMoveARecordToTheStranger() {
    String history = path(fhir.create(history(Records.newPatient())));
    String operations =
        "[{\"op\":\"replace\",\"path\":\"/patient/reference\",\"value\":\"" + named + "\"}]";
    ObjectNode binary = jsonPatch(operations);

    for (String fullUrl : List.of(newUrn(), "urn:uuid:" + id)) {
      transaction(fhir, post(fullUrl, patient), entry("PATCH", history, binary))
          .expectRefusal(400, named, fullUrl);
    }
  }

  @Test
  void inABatchOnlyTheEntryWithTheLinkFails() {
    ObjectNode history = post(newUrn(), history(named));

    for (String fullUrl : List.of(newUrn(), "urn:uuid:" + id, fhir.base() + "/" + named)) {
      Reply response = send(fhir, "batch", List.of(post(fullUrl, patient), history));

      assertThat(statuses(response)).containsExactly(201, 400);
      assertThat(response.text()).contains("send a transaction");
    }
    ObjectNode faulty = post(newUrn(), patient, "'ifNoneExistt':'a'");

    assertThat(statuses(send(fhir, "batch", List.of(faulty, history)))).containsExactly(400, 400);
    assertThat(fhir.find("?patient=" + named)).isEmpty();
  }
}
