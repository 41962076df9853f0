package dev.kindred.system.profiles;

import static dev.kindred.testing.Profiles.claiming;
import static dev.kindred.testing.Profiles.url;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An R4 profile judges the R4 view of a record, also where the base lacks what it asks for. */
class ProfileAtEveryBaseIT {
  private final FhirClient r5 = Stacks.shared().fhir();
  private final String patient = Records.newPatient();

  @Test
  void aRecordThatIsWrittenBackMeetsIt() {
    ObjectNode profile = needing("RelatedPerson", "communication");
    ObjectNode person = claiming(url(profile), Records.relatedPerson(patient));
    String bad = Records.path(r5.create(person));
    String good =
        Records.path(
            r5.create(
                Records.with(
                    person,
                    "'communication':[{'language':"
                        + Records.concept("urn:ietf:bcp:47", "fr")
                        + "}]")));
    r5.put(profile).expect(201);

    for (Release release : Release.values()) {
      FhirClient fhir = r5.at(release);

      assertThat(fhir.send("PUT", bad, fhir.get(bad).bytes()).expect(422).text())
          .contains("RelatedPerson.communication");
      fhir.send("PUT", good, fhir.get(good).bytes()).expect(200);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_4", "DSTU1"})
  void aRelativeOfAFamilyHistoryMeetsIt(Release release) {
    ObjectNode profile = needing("FamilyMemberHistory", "name");
    ObjectNode created =
        r5.at(Release.DRAFT_0_4)
            .create(
                Records.with(
                    Json.resource("FamilyHistory"),
                    "'patient':{'reference':'"
                        + patient
                        + "'},'relation':[{'name':'Ann','relationship':{'text':'aunt'}}]"));
    ObjectNode member =
        (ObjectNode) r5.get("FamilyMemberHistory?patient=" + patient).matches().get(0);
    r5.put(profile).expect(201);
    r5.put(claiming(url(profile), member)).expect(200);
    String path = Records.path(created);
    FhirClient old = r5.at(release);
    ObjectNode history = old.get(path).expect(200).json();
    ObjectNode relative = (ObjectNode) history.at("/relation/0");

    relative.put("note", "Well");
    old.send("PUT", path, Json.bytes(history)).expect(200);
    relative.remove("name");

    assertThat(old.send("PUT", path, Json.bytes(history)).expect(422).text())
        .contains("FamilyHistory.relation[0]: FamilyMemberHistory.name");
  }

  private static ObjectNode needing(String type, String element) {
    return Profiles.on(type, element, "'min':1").put("fhirVersion", "4.0.1");
  }
}
