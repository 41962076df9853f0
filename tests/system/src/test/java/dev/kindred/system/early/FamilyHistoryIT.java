package dev.kindred.system.early;

import static dev.kindred.testing.FamilyHistories.in;
import static dev.kindred.testing.FamilyHistories.relation;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Early;
import dev.kindred.testing.FamilyHistories;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One FamilyHistory is a List and its members, whichever base changes them. */
class FamilyHistoryIT {
  private final FhirClient r5 = Stacks.shared().fhir();
  private final FhirClient draft = r5.at(Release.DRAFT_0_4);
  private final String patient = Records.newPatient();
  private final String id = Records.newId();
  private final String path = "FamilyHistory/" + id;

  @Test
  void aFaultInOneRelativeStoresNothing() {
    Early.expectRefusal(
        draft.put(history(relation("MTH"), relation("FTH", "'bornDate':'1950-02-30'"))),
        400,
        "FamilyHistory.relation[1].born");

    assertThat(r5.find("?patient=" + patient)).isEmpty();
  }

  @Test
  void dstu1NamesTheVersionInContentLocation() {
    FhirClient dstu1 = r5.at(Release.DSTU1);
    byte[] sent = Json.bytes(in(Release.DSTU1, history(relation("MTH"))).without("id"));
    dstu1.send("PUT", path, sent).expect(201);
    String version = requireNonNull(dstu1.get(path).header("Content-Location"));

    dstu1.send("PUT", path, sent, "Content-Location", version).expect(200);
    dstu1.send("PUT", path, sent, "Content-Location", version).expect(412);
  }

  @Test
  void itIsSearchedByItsOwnParameters() {
    draft.put(Records.with(history(), "'date':'2014-05-06'")).expect(201);
    String search = "FamilyHistory?patient=" + patient;

    assertThat(Early.ids(draft.get(search + "&date=>=2014-05-06").expect(200))).containsExactly(id);
    assertThat(Early.ids(draft.get(search + "&date=>2014-05-06").expect(200))).isEmpty();
    assertThat(Early.ids(draft.postForm("FamilyHistory/_search", "patient=" + patient).expect(200)))
        .containsExactly(id);
    assertThat(draft.get(search + "&_summary=count").expect(200).json().path("total").asInt())
        .isOne();
    Early.expectRefusal(
        r5.at(Release.DSTU1).get(search), 400, "unknown search parameter", "subject");
    Early.expectRefusal(draft.get("FamilyHistory?patient.name=x"), 400, "no chain");
  }

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_4", "DSTU1"})
  void itConvertsToAListThatContainsItsMembersAndBack(Release release) {
    ObjectNode sent =
        in(
            release,
            Records.with(
                history(relation("MTH", "'id':'m'"), relation("FTH", "'note':'tall'")),
                "'note':'n'"));

    ObjectNode list =
        r5.send("POST", "$convert?from=" + release.segment(), Json.bytes(sent)).expect(200).json();

    assertThat(list.at("/contained/1/note/0/text").asText()).isEqualTo("tall");
    assertThat(
            r5.send("POST", "$convert?to=" + release.segment(), Json.bytes(list))
                .expect(200)
                .json())
        .isEqualTo(sent);
    r5.put(list).expect(201);
    assertThat(Records.content(r5.at(release).get(path).expect(200).json()))
        .isEqualTo(Records.content(sent));
  }

  private ObjectNode history(ObjectNode... relations) {
    return FamilyHistories.of(id, patient, relations);
  }
}
