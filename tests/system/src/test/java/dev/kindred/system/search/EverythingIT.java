package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.intake.MergeClient;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code Patient/{id}/$everything}. */
class EverythingIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final String target = patient + "/$everything";
  private final ObjectNode self =
      fhir.put(Records.minimal("Patient").put("id", patient.substring(8))).json();
  private final ObjectNode person = fhir.create(Records.relatedPerson(patient));
  private final ObjectNode undated = fhir.create(Records.history(patient));
  private final ObjectNode of2020 = fhir.create(Records.history(patient, "'date':'2020-06-01'"));
  private final ObjectNode of2022 = fhir.create(Records.of("List", patient, "'date':'2022-06-01'"));

  private static List<String> ids(JsonNode... records) {
    return Stream.of(records).map(Records::id).toList();
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4B", "R4", "STU3", "DSTU2"})
  void thePatientComesFirstAndThenTheRestOfTheCompartment(Release release) {
    fhir.create(Records.minimal("RelatedPerson"));

    assertThat(fhir.at(release).find(target + "?_count=2"))
        .isEqualTo(ids(self, person, undated, of2020, of2022));
    assertThat(fhir.at(release).get(target).json().path("total").asInt()).isEqualTo(5);
  }

  @Test
  void parametersNarrowIt() {
    assertThat(fhir.find(target + "?_type=List&_type=Patient,Observation"))
        .isEqualTo(ids(self, of2022));
    assertThat(fhir.find(target + "?_type=Observation")).isEmpty();
    assertThat(fhir.find(target + "?start=2021")).isEqualTo(ids(self, person, undated, of2022));
    assertThat(fhir.find(target + "?start=2020-06-01&end=2020-06-01&_count=1"))
        .isEqualTo(ids(self, person, undated, of2020));
    assertThat(fhir.find(target + "?_since=" + Records.lastUpdated(of2022))).isEqualTo(ids(of2022));
    assertThat(fhir.get(target + "?_elements=id").text()).contains("SUBSETTED");
    fhir.get(target + "?_type=Lsit").expectRefusal(400, "did you mean \"List\"");
    fhir.get(target + "?start=2020-13").expectRefusal(400, "start");
    fhir.get(target + "?_since=soon").expectRefusal(400, "_since");
    fhir.get(target + "?colour=blue").expectRefusal(400, "colour");
  }

  @Test
  void itIsPostedAndIsAnEntryOfABundle() {
    ObjectNode parameters =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'_type','valueCode':'FamilyMemberHistory'},{'name':'_count','valueInteger':1}]");
    Reply first = fhir.send("POST", target, Json.bytes(parameters)).expect(200);

    assertThat(first.ids()).isEqualTo(ids(undated));
    assertThat(fhir.next(first).orElseThrow().ids()).isEqualTo(ids(of2020));
    Reply bundle =
        Bundles.transaction(
            fhir, Bundles.entry("GET", target), Bundles.entry("POST", target, parameters));
    assertThat(Bundles.resource(bundle, 0).path("entry")).hasSize(5);
    assertThat(Bundles.resource(bundle, 1).path("entry")).hasSize(1);
  }

  @Test
  void itGoesAsFarAsTheTokenAndSaysSo() {
    FhirClient narrow = fhir.withScopes("user/Patient.rs user/RelatedPerson.rs");
    Reply page = narrow.get(target).expect(200);

    assertThat(page.ids()).isEqualTo(ids(self, person));
    assertThat(page.text()).contains("may not search List");
    narrow.get(target + "?_type=List").expectRefusal(403, "List");
    fhir.asPatient(Records.newPatient()).get(target).expectRefusal(403, "another patient");
    assertThat(fhir.get("AuditEvent?action=R&patient=" + patient).text())
        .contains(Records.id(person))
        .doesNotContain(Records.id(undated));
    assertThat(fhir.find("AuditEvent?outcome=4&patient=" + patient)).isNotEmpty();
  }

  @Test
  void thePatientNeedNotBeStoredButMustNotBeMerged() {
    assertThat(fhir.find(Records.newPatient() + "/$everything")).isEmpty();
    String retired = Records.newPatient();
    new MergeClient(fhir).merge(retired, patient).expect(200);
    fhir.get(retired + "/$everything").expectRefusal(422, patient);

    fhir.delete(patient).expect(204);
    assertThat(fhir.find(target)).isEqualTo(ids(person, undated, of2020, of2022));
  }
}
