package dev.kindred.system.releases;

import static dev.kindred.system.releases.Speaker.HISTORY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Batches and transactions in each release. */
@ParameterizedClass
@MethodSource("dev.kindred.system.releases.Speaker#whole")
class ReleaseBundlesIT {
  private final Speaker speaker;
  private final FhirClient fhir;
  private final Speaker r5 = Speaker.of(Release.R5);
  private final String patient = Records.newPatient();

  ReleaseBundlesIT(Release release) {
    speaker = Speaker.of(release);
    fhir = speaker.fhir();
  }

  @ParameterizedTest
  @EnumSource
  void aTransactionLinksRecordsOfBothServices(Format format) {
    String urn = Bundles.newUrn();
    String number = Records.newId();
    String byNumber =
        "Patient?identifier="
            + number
            + "&"
            + speaker.pick("death-date", "death-date", "deathdate")
            + "=2020";

    ObjectNode response =
        run(
            "transaction",
            format,
            Bundles.post(Bundles.newUrn(), speaker.relative(urn, "MTH", "female")),
            Bundles.post(urn, speaker.record("Patient", urn, Records.identifier(number))),
            Bundles.post(Bundles.newUrn(), speaker.record("RelatedPerson", byNumber)),
            Bundles.post(Bundles.newUrn(), speaker.record("List", urn)),
            Bundles.entry("GET", byNumber));

    JsonNode person = response.at("/entry/1/resource");
    String path = Records.path(person);
    assertThat(Records.content(response.at("/entry/0/resource")))
        .isEqualTo(speaker.relative(path, "MTH", "female"));
    assertThat(Records.content(response.at("/entry/2/resource")))
        .isEqualTo(speaker.record("RelatedPerson", path));
    assertThat(Records.content(response.at("/entry/3/resource")))
        .isEqualTo(speaker.record("List", path));
    assertThat(response.at("/entry/4/resource/entry/0/resource")).isEqualTo(person);
    assertThat(response.at("/entry/1/fullUrl").asText()).isEqualTo(fhir.base() + "/" + path);
    assertThat(response.at("/entry/1/response/location").asText()).isEqualTo(path + "/_history/1");
    assertThat(r5.fhir().find("?patient=" + path)).hasSize(3);
  }

  @ParameterizedTest
  @EnumSource
  void theEntriesOfABatchFailOneByOne(Format format) {
    ObjectNode mother = fhir.create(speaker.relative(patient, "MTH", "female"));

    ObjectNode response =
        run(
            "batch",
            format,
            Bundles.entry("GET", Records.path(mother)),
            Bundles.post(
                Bundles.newUrn(), speaker.relative(patient, "FTH", "male", "'status':'done'")),
            Bundles.entry("GET", "Patient/" + Records.newId()),
            Bundles.entry("GET", "Patient/" + Records.newId() + "/Nothing"),
            Bundles.entry("DELETE", "List/" + Records.newId()));

    assertThat(response.path("entry"))
        .map(entry -> entry.at("/response/status").asText().substring(0, 3))
        .containsExactly("200", "400", "404", "404", "204");
    assertThat(response.at("/entry/0/resource")).isEqualTo(mother);
    String outcome = speaker.pick("/response/outcome", "/response/outcome", "/resource");
    assertThat(speaker.place(response.at("/entry/1" + outcome))).isEqualTo(HISTORY + ".status");
  }

  @ParameterizedTest
  @EnumSource
  void aLinkByTheIdOfAPostIsFollowedOrRefused(Format format) {
    ObjectNode person = speaker.record("Patient", patient).put("id", patient.substring(8));
    ObjectNode history = Bundles.post(Bundles.newUrn(), speaker.relative(patient, "MTH", "female"));
    ObjectNode unclear = Json.resource("Bundle").put("type", "transaction");
    unclear.putArray("entry").add(Bundles.post(Bundles.newUrn(), person)).add(history);

    Reply refused = speaker.send("POST", "", unclear, format);
    ObjectNode response =
        run("transaction", format, Bundles.post(fhir.base() + "/" + patient, person), history);

    assertThat(refused.expect(400).text()).contains(patient, "fullUrl");
    assertThat(response.at("/entry/1/resource/patient/reference").asText())
        .isEqualTo(Records.path(response.at("/entry/0/resource")));
    assertThat(fhir.find("?patient=" + patient)).isEmpty();
  }

  @Test
  void aFaultyTransactionNamesTheEntryAndStoresNothing() {
    ObjectNode good = Bundles.post(Bundles.newUrn(), speaker.record("RelatedPerson", patient));
    ObjectNode bad =
        Bundles.post(Bundles.newUrn(), speaker.relative(patient, "FTH", "male", "'status':'done'"));

    assertThat(speaker.place(speaker.valid(Bundles.transaction(fhir, good, bad).expect(400))))
        .isEqualTo("Bundle.entry[1].resource.status");
    assertThat(
            speaker.place(
                speaker.valid(
                    Bundles.transaction(fhir, good, Bundles.entry("GET", "List?nmae=a"))
                        .expect(400))))
        .isEqualTo("Bundle.entry[1].request");
    assertThat(fhir.find("?patient=" + patient)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"minimal", "OperationOutcome"})
  void aResponseWithoutRecordsIsValidToo(String wish) {
    Reply response =
        Bundles.send(
            fhir,
            "transaction",
            List.of(Bundles.put(speaker.any("List", patient))),
            "Prefer",
            "return=" + wish);

    assertThat(Bundles.statuses(response)).containsExactly(201);
    assertThat(speaker.valid(response).toString()).doesNotContain(patient);
  }

  private ObjectNode run(String type, Format format, ObjectNode... entries) {
    ObjectNode bundle = Json.resource("Bundle").put("type", type);
    bundle.putArray("entry").addAll(List.of(entries));
    return speaker.valid(speaker.send("POST", "", bundle, format).expect(200));
  }
}
