package dev.kindred.system.writes;

import static dev.kindred.testing.Bundles.entry;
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
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.newPatient;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String value = newId();
  private final String urn = newUrn();
  private final ObjectNode patient = with(minimal("Patient"), identifier(value));
  private final String ifNoneExist = "'ifNoneExist':'identifier=" + value + "'";

  private static String patientOf(JsonNode resource) {
    return resource.at("/patient/reference").asText();
  }

  @Test
  void linksAreRewrittenAcrossServicesButCanonicalsAndTextAreNot() {
    ObjectNode history =
        history(
            urn,
            "'instantiatesUri':['"
                + urn
                + "'],'instantiatesCanonical':['"
                + urn
                + "'],'name':'"
                + urn
                + "'");
    history
        .putObject("text")
        .put("status", "generated")
        .put(
            "div",
            "<div xmlns=\"http://www.w3.org/1999/xhtml\"><a href=\"" + urn + "\">p</a></div>");
    Reply response =
        transaction(
            fhir, post(newUrn(), history), post(urn, patient), post(newUrn(), relatedPerson(urn)));

    assertThat(statuses(response)).containsExactly(201, 201, 201);
    assertThat(response.json().path("type").asText()).isEqualTo("transaction-response");
    String target = path(resource(response, 1));
    assertThat(response.entries().get(1).at("/response/location").asText())
        .isEqualTo(target + "/_history/1");
    JsonNode stored = fhir.get(path(resource(response, 0))).json();
    assertThat(stored.at("/instantiatesUri/0").asText()).isEqualTo(target);
    assertThat(stored.at("/text/div").asText()).contains("href=\"" + target + "\"");
    assertThat(
            List.of(stored.at("/instantiatesCanonical/0").asText(), stored.path("name").asText()))
        .containsOnly(urn);
    assertThat(fhir.find("?relationship=MTH&patient=" + target)).hasSize(2);
  }

  @Test
  void aRelativeReferenceIsReadAgainstItsEntrysBase() {
    Reply response =
        transaction(
            fhir,
            post("http://old.example/fhir/Patient/7", patient),
            post("http://old.example/fhir/RelatedPerson/8", relatedPerson("Patient/7")),
            post(newUrn(), relatedPerson("Patient/7")));

    assertThat(patientOf(resource(response, 1))).isEqualTo(path(resource(response, 0)));
    assertThat(patientOf(resource(response, 2))).isEqualTo("Patient/7");
  }

  @Test
  void aConditionalCreateThatMatchesLendsItsIdToLinksAndSearches() {
    ObjectNode[] entries = {
      post(newUrn(), history(urn), "'ifNoneExist':'patient=" + urn + "&relationship=MTH'"),
      post(newUrn(), relatedPerson(urn), "'ifNoneExist':'patient=" + urn + "'"),
      post(urn, patient, ifNoneExist)
    };
    Reply first = transaction(fhir, entries);
    Reply again = transaction(fhir, entries);

    assertThat(statuses(first)).containsOnly(201);
    assertThat(statuses(again)).containsOnly(200);
    assertThat(resource(again, 0)).isEqualTo(resource(first, 0));
  }

  @Test
  void theServiceThatPreparesCanLinkToAMatchInTheOther() {
    ObjectNode history = history(newPatient(), identifier(value));
    String existing = path(fhir.create(history));
    String links =
        "'extension':[{'url':'https://example.org/a','valueReference':{'reference':'"
            + urn
            + "'}},{'url':'https://example.org/b','valueReference':{'reference':'FamilyMemberHistory?identifier="
            + value
            + "'}}]";
    Reply response =
        transaction(
            fhir,
            post(newUrn(), with(patient, links)),
            post(urn, history, ifNoneExist),
            post(newUrn(), minimal("List")));

    assertThat(statuses(response)).containsExactly(201, 200, 201);
    assertThat(resource(response, 0).findValuesAsText("reference"))
        .containsExactly(existing, existing);
    assertThat(fhir.find("Patient?identifier=" + value)).hasSize(1);
  }

  @Test
  void aConditionalReferenceFindsWhatTheTransactionCreates() {
    String search = "Patient?identifier=urn:example:ids|" + value;
    Reply response =
        transaction(
            fhir,
            post(newUrn(), history(search)),
            post(newUrn(), relatedPerson(search)),
            entry("PUT", search, patient));

    assertThat(List.of(patientOf(resource(response, 0)), patientOf(resource(response, 1))))
        .containsOnly(path(resource(response, 2)));
    assertThat(versionId(resource(response, 2))).isEqualTo("1");
    assertThat(patientOf(resource(transaction(fhir, post(newUrn(), history(search))), 0)))
        .isEqualTo(path(resource(response, 2)));
  }

  @Test
  void aConditionalReferenceMustMatchOneRecord() {
    ObjectNode entry = post(newUrn(), history("Patient?identifier=" + value));
    transaction(fhir, entry).expectRefusal(404, "conditional reference", value);
    fhir.create(patient);
    fhir.create(patient);
    transaction(fhir, entry).expectRefusal(412, "more than one");
  }

  @Test
  void entriesRunInTheSpecsOrderAndAnswerInTheirOwn() {
    String old = path(fhir.create(patient));
    ObjectNode named = minimal("List").put("id", value);
    Reply response =
        transaction(
            fhir,
            entry("GET", "List/" + value),
            entry("GET", "Patient?identifier=" + value),
            put(named),
            post(urn, patient, ifNoneExist),
            entry("DELETE", old));

    assertThat(statuses(response)).containsExactly(200, 200, 201, 201, 204);
    assertThat(resource(response, 0)).isEqualTo(resource(response, 2));
    assertThat(resource(response, 1).at("/entry/0/resource")).isEqualTo(resource(response, 3));
  }

  @Test
  void aConditionalEntryNeverDoublesWhatAnEarlierOneStores() {
    transaction(fhir, post(urn, patient), post(newUrn(), patient, ifNoneExist))
        .expectRefusal(412, "Bundle.entry[1]", "twice");
    transaction(fhir, entry("PUT", "Patient?identifier=" + value, patient), post(urn, patient))
        .expectRefusal(412, "Bundle.entry[0]", "twice");
    assertThat(fhir.find("Patient?identifier=" + value)).isEmpty();

    assertThat(
            statuses(transaction(fhir, post(urn, patient, ifNoneExist), post(newUrn(), patient))))
        .containsExactly(201, 201);
  }

  @Test
  void twoEqualConditionalCreatesMakeOneRecord() {
    String other = newUrn();
    Reply response =
        transaction(
            fhir,
            post(urn, patient, ifNoneExist),
            post(other, patient, ifNoneExist),
            post(newUrn(), history(other)));

    assertThat(statuses(response)).containsExactly(201, 200, 201);
    assertThat(patientOf(resource(response, 2))).isEqualTo(path(resource(response, 0)));
  }

  @Test
  void bothKindsOfPatchWorkAsEntries() {
    String history = path(fhir.create(minimal("FamilyMemberHistory")));
    String person = path(fhir.create(minimal("RelatedPerson")));
    String operations =
        "[{\"op\":\"replace\",\"path\":\"/patient/reference\",\"value\":\"" + urn + "\"}]";
    ObjectNode binary = Bundles.jsonPatch(operations);
    ObjectNode parameters =
        with(
            Json.resource("Parameters"),
            "'parameter':[{'name':'operation','part':[{'name':'type','valueCode':'replace'},"
                + "{'name':'path','valueString':'RelatedPerson.patient'},{'name':'value','valueReference':{'reference':'"
                + urn
                + "'}}]}]");
    Reply response =
        transaction(
            fhir,
            entry("PATCH", history, binary),
            entry("PATCH", person, parameters),
            post(urn, patient));

    assertThat(List.of(patientOf(resource(response, 0)), patientOf(resource(response, 1))))
        .containsOnly(path(resource(response, 2)));
  }

  static Stream<Arguments> faultyEntries() {
    ObjectNode twice = minimal("List").put("id", "twice");
    return Stream.of(
        Arguments.of(
            List.of(post(newUrn(), history("Patient/1", "'status':'done'"))),
            400,
            "Bundle.entry[2].resource.status"),
        Arguments.of(
            List.of(post(newUrn(), relatedPerson("Device/1"))),
            400,
            "Bundle.entry[2].resource.patient"),
        Arguments.of(
            List.of(put(minimal("List").put("id", newId()), "'ifMatch':'W/\\'4\\''")),
            412,
            "If-Match"),
        Arguments.of(
            List.of(put(minimal("List").put("id", newId()), "'ifMatchh':'1'")), 400, "ifMatchh"),
        Arguments.of(List.of(entry("GET", "List/" + newId())), 404, "Bundle.entry[2]"),
        Arguments.of(List.of(entry("GET", "List?patinet=1")), 400, "patinet"),
        Arguments.of(List.of(entry("DELETE", "Observation/1")), 404, "Observation"),
        Arguments.of(List.of(entry("POST", "List")), 400, "needs a resource"),
        Arguments.of(List.of(entry("POST", "List", minimal("Patient"))), 400, "resourceType"),
        Arguments.of(List.of(post(newUrn(), history(newUrn()))), 400, "no entry has the fullUrl"),
        Arguments.of(List.of(put(twice), entry("DELETE", "List/twice")), 400, "also written"));
  }

  @ParameterizedTest
  @MethodSource("faultyEntries")
  void oneFaultyEntryStoresNothingInEitherService(
      List<ObjectNode> faulty, int status, String cause) {
    List<ObjectNode> entries =
        new ArrayList<>(
            List.of(post(urn, patient), post(newUrn(), history(urn, identifier(value)))));
    entries.addAll(faulty);

    send(fhir, "transaction", entries).expectRefusal(status, cause);
    assertThat(fhir.find("?identifier=" + value)).isEmpty();
  }

  @Test
  void manyTransactionsOnOneFamilyAtOnceAllCommit() throws Exception {
    Clients.together(
        32,
        client ->
            transaction(
                    fhir,
                    post(urn, patient, ifNoneExist),
                    post(newUrn(), history(urn)),
                    post(newUrn(), relatedPerson(urn)))
                .expect(200));

    List<String> patients = fhir.find("Patient?identifier=" + value);
    assertThat(patients).hasSize(1);
    assertThat(fhir.find("?patient=" + patients.get(0))).hasSize(64);
  }

  @Test
  void aThousandEntriesPassAndTooManyAreRefused() {
    List<ObjectNode> entries = new ArrayList<>(List.of(post(urn, patient)));
    IntStream.range(0, 1000)
        .forEach(
            i ->
                entries.add(
                    post(
                        newUrn(),
                        history(urn, identifier(value + i)),
                        "'ifNoneExist':'identifier=" + value + i + "'")));

    assertThat(statuses(send(fhir, "transaction", entries, "Prefer", "return=minimal")))
        .hasSize(1001)
        .containsOnly(201);
    send(fhir, "batch", Collections.nCopies(5001, entry("GET", "Patient/1")))
        .expectRefusal(413, "5000");
  }

  @Test
  void theEntriesOfABatchSucceedAndFailOnTheirOwn() {
    Reply response =
        send(
            fhir,
            "batch",
            List.of(
                entry("GET", "Patient?identifier=" + value),
                post(urn, patient),
                post(newUrn(), history(urn)),
                post(newUrn(), with(patient, "'gender':'x'")),
                entry("GET", "Nothing/1"),
                Json.object().put("fullUrl", newUrn()),
                entry("GET", "metadata"),
                post(newUrn(), history("Patient?identifier=" + value))));

    assertThat(statuses(response)).containsExactly(200, 201, 400, 400, 404, 400, 200, 201);
    assertThat(response.json().path("type").asText()).isEqualTo("batch-response");
    assertThat(response.entries().get(3).at("/response/outcome/issue/0/expression/0").asText())
        .isEqualTo("Patient.gender");
    assertThat(resource(response, 0).path("total").asInt()).isEqualTo(1);
  }

  @Test
  void entriesThatEachBringBackALargeRecordAreBounded() {
    ObjectNode large = patient.deepCopy();
    large
        .putArray("photo")
        .addObject()
        .put("contentType", "image/png")
        .put("data", "AAAA".repeat(1 << 20));
    String path = path(fhir.create(large));
    List<ObjectNode> matches =
        IntStream.range(0, 30).mapToObj(i -> post(newUrn(), patient, ifNoneExist)).toList();

    send(fhir, "transaction", matches).expectRefusal(413, "split it");
    send(fhir, "transaction", Collections.nCopies(30, entry("GET", path)))
        .expectRefusal(413, "split it");
    Reply batch =
        send(
            fhir, "batch", Stream.concat(matches.stream(), Stream.of(entry("GET", path))).toList());
    assertThat(statuses(batch)).startsWith(200).endsWith(200, 413);
    assertThat(batch.entries().get(29).has("resource")).isFalse();
    fhir.delete(path).expect(204);
  }

  @Test
  void onlyBatchesAndTransactionsArePosted() {
    send(fhir, "collection", List.of()).expectRefusal(400, "Bundle.type", "batch, transaction");
    assertThat(statuses(transaction(fhir))).isEmpty();
  }

  private static ObjectNode jsonPatch(String path, String pointer, String text) {
    ObjectNode operation = Json.object().put("op", "add").put("path", pointer).put("value", text);
    return entry("PATCH", path, Bundles.jsonPatch(Json.text(Json.array().add(operation))));
  }

  @Test
  void theReferencesOfAPatchAreResolvedOrRefusedLikeAnyOther() {
    String target = path(fhir.create(patient));
    String history = path(fhir.create(minimal("FamilyMemberHistory")));
    ObjectNode parameters =
        with(
            Json.resource("Parameters"),
            "'parameter':[{'name':'operation','part':[{'name':'type','valueCode':'replace'},"
                + "{'name':'path','valueString':'FamilyMemberHistory.patient.reference'},{'name':'value','valueString':'"
                + urn
                + "'}]}]");

    Reply response =
        transaction(fhir, jsonPatch(history, "/patient/reference", "Patient?identifier=" + value));

    assertThat(patientOf(resource(response, 0))).isEqualTo(target);
    transaction(fhir, jsonPatch(history, "/patient/reference", urn)).expectRefusal(400, urn);
    transaction(fhir, entry("PATCH", history, parameters)).expectRefusal(400, urn);
  }

  @Test
  void aPatchLeavesTheLinksThatItDoesNotWrite() {
    String elsewhere = "http://old.example/fhir/Patient/" + value;
    String history = path(fhir.create(history(elsewhere)));

    Reply response =
        transaction(fhir, post(elsewhere, patient), jsonPatch(history, "/name", "Ann"));

    assertThat(patientOf(resource(response, 1))).isEqualTo(elsewhere);
  }

  @Test
  void withoutABaseOfItsOwnAnEntryHasTheServers() {
    Reply response =
        transaction(
            fhir, post(fhir.base() + "/Patient/7", patient), post(newUrn(), history("Patient/7")));

    assertThat(patientOf(resource(response, 1))).isEqualTo(path(resource(response, 0)));
  }

  @Test
  void aRelativeLinkMeansTheSameInASearchAsInItsResource() {
    String namesake = newPatient();
    fhir.create(history(namesake));

    Reply response =
        transaction(
            fhir,
            post("http://old.example/fhir/" + namesake, patient),
            post(
                "http://old.example/fhir/FamilyMemberHistory/8",
                history(namesake),
                "'ifNoneExist':'patient=" + namesake + "'"));

    assertThat(statuses(response)).containsExactly(201, 201);
    assertThat(patientOf(resource(response, 1))).isEqualTo(path(resource(response, 0)));
  }

  @Test
  void aSearchCanNameAnEntryWhoseIdRepeatsItsFullUrl() {
    Reply response =
        transaction(
            fhir,
            post(urn, patient.put("id", urn)),
            post(newUrn(), history(urn)),
            entry("GET", "FamilyMemberHistory?patient=" + urn));

    assertThat(resource(response, 2).at("/entry/0/resource")).isEqualTo(resource(response, 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "DELETE"})
  void anEntryThatStoresNoRecordCannotBeLinkedTo(String method) {
    ObjectNode storesNone = entry(method, "Patient?identifier=" + value).put("fullUrl", urn);

    transaction(fhir, storesNone, post(newUrn(), history(urn))).expectRefusal(400, urn);
  }

  @Test
  void aBatchLeavesNoLinkDangling() {
    Reply response =
        send(
            fhir,
            "batch",
            List.of(
                post(
                    urn,
                    with(
                        patient,
                        "'link':[{'type':'seealso','other':{'reference':'" + urn + "'}}]")),
                post(newUrn(), history(newUrn())),
                entry("GET", "metadata", history("Patient?identifier=" + value))));

    assertThat(statuses(response)).containsExactly(201, 400, 200);
    assertThat(resource(response, 0).at("/link/0/other/reference").asText())
        .isEqualTo(path(resource(response, 0)));
  }
}
