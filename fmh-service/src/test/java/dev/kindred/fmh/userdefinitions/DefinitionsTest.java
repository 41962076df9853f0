package dev.kindred.fmh.userdefinitions;

import static dev.kindred.testing.Profiles.said;
import static dev.kindred.testing.Profiles.sample;
import static dev.kindred.testing.Profiles.url;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Users' StructureDefinitions, ValueSets and CodeSystems over REST. */
@QuarkusTest
class DefinitionsTest {
  private static final String AU =
      "https://aehrc.com/fhir/StructureDefinition/AUPrimaryCareFamilyMemberHistory";

  private final FhirClient fhir = UnderTest.fhir();

  @Test
  void anOperationOnAValueSetTakesOnlyWhatItsDefinitionHas() {
    fhir.get("ValueSet/$expand?url=urn:all&fitler=a").expectRefusal(400, "did you mean", "filter");
    fhir.send(
            "POST",
            "ValueSet/$validate-code",
            Json.bytes(
                Records.object(
                    "'resourceType':'Parameters','parameter':[{'name':'count','valueInteger':1}]")))
        .expectRefusal(400, "count", "unknown parameter");
  }

  @Test
  void aConditionNamesADefinitionByItsUrl() {
    ObjectNode valueSet = sample("ValueSet").without("id");
    String search = "ValueSet?url=" + url(valueSet);

    String id = Records.id(fhir.send("PUT", search, Json.bytes(valueSet)).expect(201).json());
    valueSet.put("title", "Second");
    assertThat(Records.id(fhir.send("PUT", search, Json.bytes(valueSet)).expect(200).json()))
        .isEqualTo(id);
    assertThat(
            fhir.post(valueSet.put("title", "Third"), "If-None-Exist", "url=" + url(valueSet))
                .expect(200)
                .json()
                .path("title")
                .asText())
        .isEqualTo("Second");
    fhir.post(valueSet).expectRefusal(409, "ValueSet/" + id);
    fhir.delete("ValueSet").expectRefusal(400, "search");
    fhir.delete("ValueSet?url=").expectRefusal(400, "value");
    fhir.post(valueSet.put("version", "2")).expect(201);
    fhir.delete(search).expectRefusal(412, "2 ValueSets");
    fhir.delete(search + "|2").expect(204);
    assertThat(fhir.find(search)).containsExactly(id);
  }

  @Test
  void anotherReleasesBaseShowsAPartThatCannotReplaceTheWhole() {
    ObjectNode profile =
        Profiles.on(
                "Patient",
                "",
                "'constraint':[{'key':'a-1','severity':'error','human':'Named','expression':'name.exists()','xpath':'f:name'}]")
            .put("fhirVersion", "4.0.1");
    String path = Records.path(profile);
    fhir.put(profile).expect(201);

    Reply part = fhir.get(path).expect(200);
    assertThat(part.text()).contains("SUBSETTED", "name.exists()").doesNotContain("xpath");
    assertThat(fhir.find("StructureDefinition?url=" + url(profile))).hasSize(1);
    fhir.put(part.json()).expectRefusal(422, "SUBSETTED", "R4");
    assertThat(Records.content(fhir.get("/fhir/r4/" + path).expect(200).json()))
        .isEqualTo(Records.content(profile));
  }

  @Test
  void aDefinitionThatCannotWorkIsRefused() {
    fhir.post(Profiles.on("Patient", "gender", "'mni':1")).expectRefusal(400, "mni");
    fhir.post(Profiles.on("Patient", "gendre", "'min':1")).expectRefusal(400, "gendre");
    fhir.post(Profiles.on("Patient", "name", "'min':2,'max':'1'")).expectRefusal(400, "eld-2");
    fhir.post(sample("ValueSet").without("url")).expectRefusal(400, "ValueSet.url");
    fhir.post(sample("StructureDefinition").put("fhirVersion", "3.0.2"))
        .expectRefusal(400, "fhirVersion", "R4");
    fhir.get("/fhir/stu3/ValueSet").expect(404);
  }

  @Test
  void aRuleThatCannotRunIsReported() {
    ObjectNode profile =
        Profiles.on(
            "Patient",
            "maritalStatus",
            "'binding':{'strength':'required','valueSet':'urn:example:absent'}");

    assertThat(fhir.put(profile).expect(201).header("Kindred-Warnings")).startsWith("1; ");
    assertThat(said(fhir.put(profile, "Prefer", "return=OperationOutcome").expect(200), "warning"))
        .singleElement()
        .asString()
        .contains("urn:example:absent");
  }

  @Test
  void builtInDefinitionsAreReadButNotDeleted() {
    for (String canonical : List.of(AU, Profiles.HL7 + "familymemberhistory-genetic")) {
      List<JsonNode> found = fhir.get("StructureDefinition?url=" + canonical).expect(200).matches();
      assertThat(found).map(Profiles::url).containsExactly(canonical);
      assertThat(url(fhir.get(Records.path(found.get(0))).expect(200).json())).isEqualTo(canonical);
      fhir.delete(Records.path(found.get(0))).expectRefusal(405, "built in");
    }
    assertThat(fhir.find("/fhir/r4/StructureDefinition?type=FamilyMemberHistory&_count=2"))
        .hasSizeGreaterThan(3)
        .doesNotHaveDuplicates();
    assertThat(
            fhir.find(
                "SearchParameter?url=http://140.164.14.210/fhirV3/SearchParameter/FamilyMemberHistoryByEncounter"))
        .hasSize(1);
  }
}
