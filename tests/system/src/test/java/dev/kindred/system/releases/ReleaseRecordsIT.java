package dev.kindred.system.releases;

import static dev.kindred.system.releases.Speaker.HISTORY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Writing and reading records at the base of each release. */
@ParameterizedClass
@MethodSource("dev.kindred.system.releases.Speaker#whole")
class ReleaseRecordsIT {
  private final Release release;
  private final Speaker speaker;
  private final FhirClient fhir;
  private final Speaker r5 = Speaker.of(Release.R5);
  private final String patient = Records.newPatient();

  ReleaseRecordsIT(Release release) {
    this.release = release;
    speaker = Speaker.of(release);
    fhir = speaker.fhir();
  }

  @ParameterizedTest
  @EnumSource
  void everyTypeComesBackEqualOnEveryPath(Format format) {
    for (String type : Records.TYPES) {
      ObjectNode sent = speaker.any(type, patient);
      Reply created = speaker.send("POST", type, sent, format).expect(201);
      ObjectNode stored = speaker.valid(created);
      String path = Records.path(stored);

      assertThat(Records.content(stored)).isEqualTo(Records.content(sent));
      assertThat(created.header("Location")).isEqualTo(fhir.base() + "/" + path + "/_history/1");
      assertThat(speaker.read(path, format)).isEqualTo(stored);
      assertThat(speaker.read(path + "/_history/1", format)).isEqualTo(stored);
      for (String list :
          List.of(
              type + "?_id=" + Records.id(stored),
              "?_id=" + Records.id(stored),
              path + "/_history")) {
        JsonNode entry = speaker.read(list, format).at("/entry/0");
        assertThat(entry.path("resource")).as(list).isEqualTo(stored);
        assertThat(entry.path("fullUrl").asText()).isEqualTo(fhir.base() + "/" + path);
      }
      assertThat(r5.read(path, Format.JSON).at("/meta/lastUpdated"))
          .isEqualTo(stored.at("/meta/lastUpdated"));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aHistoryHasEveryKindOfChange(Format format) {
    ObjectNode mother = speaker.any(HISTORY, patient);
    String path = Records.path(mother);
    for (int life = 0; life < 2; life++) {
      speaker.send("PUT", path, mother, format).expect(201);
      speaker.patch(path, "[{'op':'add','path':'/name','value':'Ann'}]").expect(200);
      fhir.delete(path).expect(204);
    }

    assertThat(speaker.read(path + "/_history", format).path("entry"))
        .map(entry -> entry.at("/request/method").asText())
        .containsExactly("DELETE", "PUT", "PUT", "DELETE", "PUT", "PUT");
    assertThat(
            speaker
                .valid(fhir.get(path, "Accept", format.mediaType()).expect(410))
                .at("/issue/0/code")
                .asText())
        .isEqualTo(speaker.pick("deleted", "not-found", "not-found"));
    assertThat(fhir.get("_history?_count=1").link("next").orElseThrow())
        .startsWith(fhir.base() + "/_history?");
  }

  @Test
  void aWriteThroughAnotherBaseShowsAtThisOne() {
    ObjectNode mother = speaker.any(HISTORY, patient);
    String path = Records.path(mother);
    ObjectNode first = fhir.put(mother).expect(201).json();

    r5.fhir().put(r5.read(path, Format.JSON).put("name", "Ann")).expect(200);
    assertThat(speaker.read(path, Format.JSON).path("name").asText()).isEqualTo("Ann");
    r5.patch(path, "[{'op':'replace','path':'/name','value':'Beth'}]").expect(200);

    assertThat(Records.content(speaker.read(path, Format.JSON)))
        .isEqualTo(Records.content(mother).put("name", "Beth"));
    assertThat(speaker.read(path + "/_history/1", Format.JSON)).isEqualTo(first);
    Speaker.whole().forEach(other -> Speaker.of(other).read(path + "/_history", Format.JSON));
  }

  @ParameterizedTest
  @EnumSource
  void anEditedNoteKeepsWhatOnlyR5CanSay(Format format) {
    ObjectNode original =
        r5.fhir()
            .create(
                Records.history(
                    patient,
                    "'participant':[{'function':{'text':'informant'},'actor':{'reference':'Practitioner/p'}}]",
                    "'procedure':[{'code':{'text':'Mastectomy'},'performedString':'In her forties'}]",
                    "'note':[{'text':'Before'}]"));
    String path = Records.path(original);
    ObjectNode view = speaker.read(path, format);

    ((ObjectNode) view.at(speaker.pick("/note/0", "/note/0", "/note"))).put("text", "After");
    speaker.send("PUT", path, view, format).expect(200);

    assertThat(Records.content(r5.read(path, Format.JSON)))
        .isEqualTo(Records.content(Records.with(original, "'note':[{'text':'After'}]")));
  }

  @Test
  void patchesApplyToTheViewOfThisRelease() {
    String path = Records.path(fhir.create(speaker.relative(patient, "SIB", "female")));
    String pointer = speaker.pick("/sex/coding/0/code", "/gender", "/gender");

    speaker.patch(path, "[{'op':'replace','path':'" + pointer + "','value':'male'}]").expect(200);
    ObjectNode removal =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'operation','part':[{'name':'type','valueCode':'delete'},"
                + "{'name':'path','valueString':'FamilyMemberHistory."
                + speaker.pick("reasonCode", "reasonCode", "ageQuantity")
                + "'}]}]");
    ObjectNode patched =
        speaker.valid(speaker.send("PATCH", path, removal, Format.XML).expect(200));

    assertThat(patched.at(pointer).asText()).isEqualTo("male");
    assertThat(patched.has(speaker.pick("reasonCode", "reasonCode", "ageQuantity"))).isFalse();
    assertThat(r5.read(path, Format.JSON).at("/sex/coding/0/code").asText()).isEqualTo("male");
    speaker
        .patch(path, "[{'op':'add','path':'/procedure','value':[{'code':{'text':'x'}}]}]")
        .expectRefusal(400, "procedure");
  }

  @Test
  void conditionalWritesSearchUnderThisReleasesNames() {
    ObjectNode mother = speaker.relative(patient, "MTH", "female");
    fhir.create(speaker.relative(patient, "FTH", "male"));
    String search =
        "patient="
            + patient
            + "&"
            + speaker.sex()
            + "=female&relationship="
            + speaker.roles()
            + "|MTH";
    String url = HISTORY + "?" + search;

    ObjectNode created = fhir.post(mother, "If-None-Exist", search).expect(201).json();
    assertThat(fhir.post(mother, "If-None-Exist", search).expect(200).json()).isEqualTo(created);
    speaker.send("PUT", url, mother, Format.XML).expect(200);
    assertThat(
            Records.versionId(
                speaker
                    .patch(url, "[{'op':'add','path':'/name','value':'Ann'}]")
                    .expect(200)
                    .json()))
        .isEqualTo("3");
    speaker.valid(fhir.delete(HISTORY + "?patient=" + patient).expect(412));
    fhir.delete(url).expect(204);
    fhir.get(Records.path(created)).expect(410);
  }

  @ParameterizedTest
  @EnumSource
  void aFaultIsNamedByTheClientsOwnPath(Format format) {
    ObjectNode faulty =
        Records.with(
            speaker.any(HISTORY, patient),
            speaker.pick(
                "'reasonReference':[{'reference':'#nowhere'}]", "'gender':'F'", "'gender':'F'"));

    ObjectNode outcome = speaker.valid(speaker.send("POST", HISTORY, faulty, format).expect(400));

    assertThat(speaker.place(outcome))
        .startsWith(HISTORY + "." + speaker.pick("reasonReference", "gender", "gender"));
    speaker.valid(fhir.get("Nothing/1", "Accept", format.mediaType()).expect(404));
  }

  @ParameterizedTest
  @EnumSource
  void aRecordAtTheWrongBaseIsToldItsOwn(Format format) {
    ObjectNode mother = speaker.any(HISTORY, patient);
    Release twin = release == Release.R4B ? Release.R4 : release;

    Reply reply = new Speaker(release, r5.fhir()).send("POST", HISTORY, mother, format).expect(400);

    assertThat(r5.valid(reply).at("/issue/0/diagnostics").asText())
        .contains("looks like " + twin.displayName())
        .endsWith(fhir.at(twin).base());
  }

  @Test
  void aLargeRecordComesBackEqual() {
    ObjectNode large = speaker.any(HISTORY, patient);
    for (int i = 0; i < 2000; i++) {
      large
          .withArrayProperty("condition")
          .add(Records.object("'code':{'text':'" + "Fictional ".repeat(10) + i + "'}"));
    }

    fhir.put(large).expect(201);

    assertThat(Records.content(fhir.get(HISTORY + "?patient=" + patient).matches().get(0)))
        .isEqualTo(Records.content(large));
  }
}
