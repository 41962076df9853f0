package dev.kindred.system.family;

import static dev.kindred.testing.Records.concept;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FamilyHistoryOperationIT {
  private static final String EMPTY = "http://terminology.hl7.org/CodeSystem/list-empty-reason";
  private static final String ABSENT =
      "http://terminology.hl7.org/CodeSystem/history-absent-reason";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();

  @Test
  void holdsEveryRecordOfThePatientAndNoOther() {
    List<JsonNode> stored = new ArrayList<>();
    stored.add(fhir.put(Records.of("Patient", patient).put("id", patient.substring(8))).json());
    for (String type : List.of("List", "FamilyMemberHistory", "RelatedPerson")) {
      stored.add(fhir.create(Records.of(type, patient)));
      fhir.create(Records.minimal(type));
      fhir.delete(Records.path(fhir.create(Records.of(type, patient))));
    }

    Reply reply = fhir.get(patient + "/$family-history").expect(200);

    assertThat(reply.matches()).containsExactlyInAnyOrderElementsOf(stored);
    assertThat(reply.json().path("total").asInt()).isEqualTo(4);
    assertThat(Validators.of(Release.R5).validate(reply.json())).noneMatch(Issue::isError);
    assertThat(fhir.get("Patient/$family-history?patient=" + patient).matches()).hasSize(4);
  }

  @Test
  void isNotCutAtThePageSize() {
    ObjectNode bundle = Json.resource("Bundle").put("type", "transaction");
    for (int i = 0; i < 1003; i++) {
      bundle
          .withArrayProperty("entry")
          .add(Bundles.entry("POST", "FamilyMemberHistory", Records.history(patient)));
    }
    fhir.send("POST", "", Json.bytes(bundle), "Prefer", "return=minimal").expect(200);

    assertThat(fhir.get(patient + "/$family-history").ids()).hasSize(1003).doesNotHaveDuplicates();
    fhir.get(patient + "/$pedigree").expectRefusal(422, "1000");
  }

  @ParameterizedTest
  @CsvSource({
    "notasked, not-asked",
    "nilknown, nothing-known",
    "unavailable, unable-to-obtain",
    "withheld, withheld"
  })
  void saysWhyAListIsEmpty(String reason, String state) {
    fhir.create(Records.of("List", patient, "'emptyReason':" + concept(EMPTY, reason)));

    assertThat(states()).containsExactly(state);
  }

  @Test
  void keepsSilenceApartFromEveryAnswer() {
    fhir.create(Records.history(patient, "'status':'entered-in-error'"));
    fhir.create(
        Records.of(
            "List",
            patient,
            "'code':" + concept("http://loinc.org", "48765-2"),
            "'emptyReason':" + concept(EMPTY, "nilknown")));
    assertThat(states()).containsExactly("no-record");

    fhir.create(
        Records.history(patient, "'dataAbsentReason':" + concept(ABSENT, "unable-to-obtain")));
    assertThat(states()).containsExactly("unable-to-obtain");

    fhir.create(Records.history(patient));
    assertThat(states()).containsExactly("recorded", "unable-to-obtain");
  }

  @Test
  void findsAPatientByIdentifierOrByAnotherServersUrl() {
    String value = Records.newId();
    String url = "https://elsewhere.example/fhir/" + patient;
    JsonNode byIdentifier =
        fhir.create(
            Records.history(
                patient,
                "'patient':{'identifier':{'system':'urn:example:ids','value':'" + value + "'}}"));
    JsonNode byUrl = fhir.create(Records.history(url));
    JsonNode namesake = fhir.create(Records.of("Patient", patient, Records.identifier(value)));

    Reply identified = fhir.get("Patient/$family-history?identifier=urn:example:ids|" + value);

    assertThat(identified.matches()).containsExactly(byIdentifier);
    assertThat(identified.text()).contains(Records.path(namesake) + " has this identifier");
    assertThat(fhir.get("Patient/$family-history?patient=" + url).matches()).containsExactly(byUrl);
    assertThat(fhir.get(patient + "/$family-history").matches()).isEmpty();
  }

  @Test
  void answersInTheClientsReleaseAndFormatAndByPost() {
    fhir.create(Records.history(patient, "'reason':[{'concept':{'text':'Screening'}}]"));
    String parameters =
        "'resourceType':'Parameters','parameter':[{'name':'patient','valueString':'%s'}]";

    assertThat(
            fhir.at(Release.R4)
                .get(patient + "/$family-history")
                .matches()
                .get(0)
                .has("reasonCode"))
        .isTrue();
    assertThat(fhir.get(patient + "/$family-history?_format=xml").text()).contains("<Bundle");
    assertThat(
            fhir.send(
                    "POST",
                    "Patient/$family-history",
                    Json.bytes(Records.object(parameters.formatted(patient))))
                .matches())
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "Patient/$family-history, found no patient",
    "Patient/$family-history?patient=, allowed: an id",
    "Patient/$family-history?patient=Group/1, Group/1",
    "Patient/$family-history?patient=1&identifier=a|b, found both",
    "Patient/$pedigree?identifier=123, system|value",
    "Patient/1/$family-history?patient=2, unknown parameter",
    "Patient/1/$pedigree?fromat=svg, format",
    "Patient/1/$pedigree?format=png, canrisk",
    "Patient/1/$pedigree?anonymous=yes, true",
    "Patient/1/$family-tree?format=ped, svg",
    "Patient/1/$family-tree?depth=-1, 0 to 20"
  })
  void refusesFaultyParameters(String target, String mention) {
    fhir.get(target).expectRefusal(400, mention);
  }

  @Test
  void servesAValidDefinitionOfEachOperationOfItsOwn() {
    List<String> urls =
        fhir.get("metadata").json().findValuesAsText("definition").stream()
            .filter(url -> url.startsWith("https://kindred.example/fhir/OperationDefinition/"))
            .distinct()
            .toList();

    assertThat(urls).hasSizeGreaterThanOrEqualTo(6);
    for (String url : urls) {
      List<JsonNode> found = fhir.get("OperationDefinition?url=" + url).matches();
      assertThat(found).as(url).hasSize(1);
      for (Release release : List.of(Release.R5, Release.R4)) {
        ObjectNode read = fhir.at(release).get(Records.path(found.get(0))).expect(200).json();
        assertThat(Validators.of(release).validate(read)).as(url).noneMatch(Issue::isError);
      }
    }
    fhir.get("OperationDefinition/Patient-pedigre").expectRefusal(404, "Patient-pedigree");
  }

  private List<String> states() {
    return fhir.get(patient + "/$family-history").json().at("/meta/tag").findValuesAsText("code");
  }
}
