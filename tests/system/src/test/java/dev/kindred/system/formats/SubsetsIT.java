package dev.kindred.system.formats;

import static dev.kindred.testing.Bundles.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SubsetsIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final ObjectNode patient =
      fhir.create(Records.with(Json.resource("Patient"), "'gender':'female','birthDate':'1990'"));
  private final String patientPath = Records.path(patient);
  private final ObjectNode history =
      fhir.create(Records.history(patientPath, "'name':'Aunt'", "'note':[{'text':'told'}]"));
  private final String path = Records.path(history);

  private static void assertPart(JsonNode resource) {
    assertThat(resource.propertyStream().map(Map.Entry::getKey))
        .containsExactlyInAnyOrder(
            "resourceType", "id", "meta", "status", "patient", "relationship", "name");
    assertThat(resource.at("/meta/tag").findValuesAsText("code")).containsExactly("SUBSETTED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"_elements=name", "_elements=FamilyMemberHistory.name", "_summary=true"})
  void everyWayToReadGivesThePart(String wish) {
    assertPart(fhir.get(path + "?" + wish).expect(200).json());
    assertPart(fhir.get(path + "/_history/1?" + wish).expect(200).json());
    assertThat(fhir.get(path + "?_format=xml&" + wish).expect(200).text())
        .contains("Aunt", "SUBSETTED")
        .doesNotContain("told");
    String search = "FamilyMemberHistory?patient=" + patientPath + "&";
    for (String target :
        List.of(
            search,
            path + "/_history?",
            "_history?_type=FamilyMemberHistory&_count=1&",
            "?patient=" + patientPath + "&",
            patientPath + "/FamilyMemberHistory?",
            "FamilyMemberHistory?patient._id=" + Records.id(patient) + "&")) {
      assertPart(fhir.get(target + wish).expect(200).json().at("/entry/0/resource"));
    }
    for (String type : List.of("batch", "transaction")) {
      Reply response =
          Bundles.send(
              fhir,
              type,
              List.of(
                  entry("GET", path + "?" + wish),
                  entry("GET", search + wish),
                  entry("GET", path)));
      assertPart(Bundles.resource(response, 0));
      assertPart(Bundles.resource(response, 1).at("/entry/0/resource"));
      assertThat(Bundles.resource(response, 2)).isEqualTo(history);
    }
  }

  @Test
  void includedRecordsStayWholeUnlessTheirTypeIsNamed() {
    String search =
        "FamilyMemberHistory?_include=FamilyMemberHistory:patient&_id=" + Records.id(history);
    JsonNode plain = fhir.get(search + "&_elements=name").expect(200).json();
    assertPart(plain.at("/entry/0/resource"));
    assertThat(plain.at("/entry/1/resource")).isEqualTo(patient);

    JsonNode typed = fhir.get(search + "&_elements=Patient.gender").expect(200).json();
    assertThat(typed.at("/entry/0/resource")).isEqualTo(history);
    assertThat(Json.text(typed.at("/entry/1/resource")))
        .contains("female")
        .doesNotContain("birthDate");
  }

  @Test
  void laterPagesAreTrimmedAndSortedByWhatWasLeftOut() {
    ObjectNode later = fhir.create(Records.history(patientPath, "'name':'Uncle'", "'date':'2020'"));
    ObjectNode earlier =
        fhir.create(Records.history(patientPath, "'name':'Niece'", "'date':'2010'"));
    assertThat(
            fhir
                .pages("?date=gt2000&_sort=date&_count=1&_elements=name&patient=" + patientPath)
                .stream()
                .flatMap(page -> page.matches().stream()))
        .allSatisfy(SubsetsIT::assertPart)
        .extracting(Records::id)
        .containsExactly(Records.id(earlier), Records.id(later));
  }

  @Test
  void aCountHasNoEntries() {
    for (String target :
        List.of(
            "FamilyMemberHistory?patient=" + patientPath + "&",
            "?patient=" + patientPath + "&",
            path + "/_history?")) {
      Reply count = fhir.get(target + "_summary=count").expect(200);
      assertThat(count.json().path("total").asInt()).isEqualTo(1);
      assertThat(count.entries()).isEmpty();
    }
  }

  @Test
  void metadataIsTrimmedToo() {
    assertThat(fhir.get("metadata?_elements=software").expect(200).text())
        .contains("software", "fhirVersion", "SUBSETTED")
        .doesNotContain("\"rest\"");
    assertThat(fhir.get("metadata?_summary=true").expect(200).text())
        .contains("\"rest\"")
        .doesNotContain("searchParam");
  }

  @Test
  void aMisspeltNameIsRefusedUnlessLenient() {
    fhir.get(path + "?_elements=nmae").expectRefusal(400, "_elements", "did you mean \"name\"");
    assertPart(
        fhir.get(path + "?_elements=name,nmae", "Prefer", "handling=lenient").expect(200).json());
    Bundles.transaction(fhir, entry("DELETE", patientPath), entry("GET", path + "?_summary=yes"))
        .expectRefusal(400, "_summary");
    fhir.get(patientPath).expect(200);
  }

  @Test
  void aPartCannotReplaceItsRecord() {
    ObjectNode part = fhir.get(path + "?_summary=true").json();
    fhir.put(part).expectRefusal(422, "SUBSETTED");
    fhir.send("PUT", "FamilyMemberHistory?_id=" + Records.id(history), Json.bytes(part))
        .expectRefusal(422, "SUBSETTED");
    Bundles.transaction(fhir, Bundles.put(part)).expectRefusal(422, "SUBSETTED");
    assertThat(fhir.get(path).json()).isEqualTo(history);
  }
}
