package dev.kindred.fmh.dstu1;

import static dev.kindred.testing.FamilyHistories.in;
import static dev.kindred.testing.FamilyHistories.relation;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Early;
import dev.kindred.testing.FamilyHistories;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One FamilyHistory is a List and its members, whichever base changes them. */
@QuarkusTest
class FamilyHistoryTest {
  private final FhirClient r5 = UnderTest.fhir();
  private final FhirClient draft = r5.at(Release.DRAFT_0_4);
  private final String patient = Records.newPatient();
  private final String id = Records.newId();
  private final String path = "FamilyHistory/" + id;

  @Test
  void anUpdateAddsChangesAndRemovesRelatives() {
    draft
        .put(history(relation("MTH"), relation("BRO", "'name':'Bo'"), relation("SIS")))
        .expect(201);
    ObjectNode mother = member("MTH");
    String brother = Records.id(member("BRO"));
    String sister = Records.path(member("SIS"));

    ObjectNode next =
        history(relation("SON"), relation("BRO", "'name':'Bo','note':'well'"), relation("MTH"));
    Reply updated = draft.put(next, "If-Match", "W/\"1\"").expect(200);

    assertThat(updated.header("ETag")).isEqualTo("W/\"2\"");
    assertThat(draft.follow(requireNonNull(updated.header("Location"))).expect(200).json())
        .isEqualTo(updated.json());
    assertThat(Records.content(updated.json())).isEqualTo(Records.content(next));
    assertThat(member("MTH")).isEqualTo(mother);
    assertThat(Records.id(member("BRO"))).isEqualTo(brother);
    assertThat(member("BRO").at("/note/0/text").asText()).isEqualTo("well");
    r5.get(sister).expect(410);
  }

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_4", "DSTU1"})
  void dataOfR5OutlivesAnUpdateWithOrWithoutItsExtensions(Release release) {
    FhirClient old = r5.at(release);
    old.put(in(release, history(relation("MTH")))).expect(201);
    String added =
        "'status':'completed','sex':"
            + Records.concept("http://hl7.org/fhir/administrative-gender", "female")
            + ",'date':'2020-01-02','procedure':[{'code':{'text':'mastectomy'}}],"
            + Records.identifier("m");
    ObjectNode edited = Records.with(member("MTH").without("_status"), added);
    r5.put(edited).expect(200);

    ObjectNode read = old.get(path).expect(200).json();
    ((ObjectNode) read.at("/relation/0")).put("name", "Ann");
    old.send("PUT", path, Json.bytes(read)).expect(200);
    assertThat(Records.content(member("MTH")))
        .isEqualTo(Records.content(edited).put("name", "Ann"));

    old.put(in(release, history(relation("MTH", "'name':'Anne'")))).expect(200);
    assertThat(Records.content(member("MTH")))
        .isEqualTo(Records.content(edited).put("name", "Anne"));
  }

  @Test
  void aMemberChangedElsewhereShowsAndOutdatesTheVersion() {
    draft.put(history(relation("MTH", "'name':'Ann'"), relation("FTH"))).expect(201);
    r5.put(member("MTH").put("name", "Anne")).expect(200);

    Reply edited = draft.get(path, "If-None-Match", "W/\"1\"").expect(200);
    assertThat(edited.json().at("/relation/0/name").asText()).isEqualTo("Anne");
    Early.expectRefusal(draft.put(history(), "If-Match", "W/\"1\""), 412, "is at version 1.");

    r5.delete(Records.path(member("FTH"))).expect(204);
    draft.put(history(), "If-Match", requireNonNull(edited.header("ETag"))).expect(412);
    Reply last = draft.get(path).expect(200);
    assertThat(last.json().path("relation")).hasSize(1);
    draft.put(last.json(), "If-Match", requireNonNull(last.header("ETag"))).expect(200);
  }

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_4", "DSTU1"})
  void whatWasEnteredInErrorIsMarkedByAModifier(Release release) {
    draft.put(history(relation("MTH"))).expect(201);
    r5.put(member("MTH").put("status", "entered-in-error")).expect(200);
    r5.put(r5.get("List/" + id).json().put("status", "entered-in-error")).expect(200);

    ObjectNode read = r5.at(release).get(path).expect(200).json();

    assertThat(read.path("modifierExtension").toString()).contains("entered-in-error");
    assertThat(read.at("/relation/0/modifierExtension").toString()).contains("entered-in-error");
  }

  @Test
  void anotherPatientsRecordIsNeitherShownNorDeleted() {
    draft.put(history(relation("MTH"))).expect(201);
    ObjectNode foreign = r5.create(Records.history(Records.newPatient(), "'name':'Secret'"));
    ObjectNode list = r5.get("List/" + id).json();
    list.withArrayProperty("entry")
        .addObject()
        .putObject("item")
        .put("reference", Records.path(foreign));
    r5.put(list).expect(200);

    assertThat(draft.get(path).expect(200).text())
        .doesNotContain("Secret")
        .contains("unshown-entries");
    draft.put(history()).expect(200);

    assertThat(r5.get(Records.path(foreign)).expect(200).json()).isEqualTo(foreign);
    assertThat(r5.get("List/" + id).json().path("entry")).hasSize(1);
  }

  @Test
  void aMemberOfAnotherListOnlyLeavesThisOne() {
    draft.put(history(relation("MTH"))).expect(201);
    String mother = Records.path(member("MTH"));
    r5.create(Records.of("List", patient, "'entry':[{'item':{'reference':'" + mother + "'}}]"));

    assertThat(draft.put(history()).expect(200).json().has("relation")).isFalse();
    r5.get(mother).expect(200);
  }

  @Test
  void anotherKindOfListIsNoFamilyHistory() {
    r5.put(Records.of("List", patient).put("id", id)).expect(201);

    draft.get(path).expect(404);
    assertThat(draft.get("FamilyHistory?patient=" + patient).expect(200).entries()).isEmpty();
    Early.expectRefusal(draft.put(history()), 409, "not a family history");
  }

  @Test
  void concurrentUpdatesLeaveOneWholeHistoryAndReadersSeeNoMixture() {
    List<CompletableFuture<Integer>> clients = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      String note = "'note':'" + i + "'";
      ObjectNode sent =
          Records.with(
              history(relation("MTH", note), relation("BRO", note, "'name':'" + i + "'")), note);
      clients.add(
          CompletableFuture.supplyAsync(
              () -> {
                int status = draft.put(sent).status();
                List<String> notes = draft.get(path).expect(200).json().findValuesAsText("note");
                assertThat(notes).hasSize(3).containsOnly(notes.get(0));
                return status;
              },
              task -> new Thread(task).start()));
    }

    assertThat(clients.stream().map(CompletableFuture::join))
        .containsOnly(200, 201)
        .containsOnlyOnce(201);
    assertThat(r5.find("FamilyMemberHistory?patient=" + patient)).hasSize(2);
  }

  private ObjectNode member(String role) {
    List<JsonNode> found =
        r5.get(
                "FamilyMemberHistory?patient="
                    + patient
                    + "&relationship="
                    + Records.ROLE_CODE
                    + "|"
                    + role)
            .matches();
    assertThat(found).hasSize(1);
    return (ObjectNode) found.get(0);
  }

  private ObjectNode history(ObjectNode... relations) {
    return FamilyHistories.of(id, patient, relations);
  }
}
