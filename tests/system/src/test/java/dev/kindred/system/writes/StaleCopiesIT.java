package dev.kindred.system.writes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.FieldSource;

/** A copy that was read before a later change does not undo that change. */
class StaleCopiesIT {
  private static final String CANCER = "'condition':[{'code':{'text':'Breast cancer'}}]";
  private static final String STALE = "stale copy";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();

  @Test
  void theSecondPhoneIsRefusedUntilItNamesTheCurrentVersion() {
    FhirClient phone = fhir.asPatient(patient);
    ObjectNode copy = phone.create(Records.history(patient));
    ObjectNode edited = phone.put(Records.with(copy, CANCER)).expect(200).json();

    phone.put(copy).expectRefusal(409, STALE, "version 1", "Read it again", "If-Match: W/\"2\"");
    phone.put(copy, "If-Match", "*").expectRefusal(409, STALE);
    phone.put(copy, "If-Match", "W/\"1\"").expect(412);
    assertThat(phone.get(Records.path(copy)).json()).isEqualTo(edited);

    assertThat(phone.put(copy, "If-Match", "W/\"2\"").expect(200).json().has("condition"))
        .isFalse();
  }

  @ParameterizedTest
  @FieldSource("dev.kindred.testing.Records#TYPES")
  void aCopyRevivesNeitherADeletedNorAnErasedRecord(String type) {
    ObjectNode copy = fhir.create(Records.of(type, patient));
    String path = Records.path(copy);

    fhir.delete(path).expect(204);
    fhir.put(copy).expectRefusal(409, STALE, "deleted", "If-Match: W/\"2\"");
    fhir.put(copy, "If-None-Match", "*").expectRefusal(409, "deleted");
    fhir.get(path).expect(410);
    ObjectNode restored = fhir.put(copy, "If-Match", "W/\"2\"").expect(201).json();

    erase(path);
    fhir.put(copy).expectRefusal(409, STALE, "erased", "remove those two");
    fhir.put(restored).expectRefusal(409, "erased");
    fhir.get(path).expect(404);

    ObjectNode anew = fhir.put(copy.deepCopy().without("meta")).expect(201).json();
    fhir.put(copy).expectRefusal(409, "erased");
    fhir.put(anew).expect(200);
  }

  @Test
  void aVersionThatWentWithItsEarlierPatientIsStillKnown() {
    ObjectNode copy = fhir.create(Records.history(patient));
    fhir.put(Records.history(Records.newPatient()).put("id", Records.id(copy))).expect(200);
    erase(patient);

    fhir.put(copy).expectRefusal(409, "erased");
  }

  @Test
  void aStampIsKnownHoweverAClientWritesItsTime() {
    ObjectNode copy = superseded(fhir, Records.history(patient));
    Instant time = Records.lastUpdated(copy);

    for (String written :
        List.of(
            DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atOffset(ZoneOffset.ofHours(-8))),
            time.truncatedTo(ChronoUnit.SECONDS).toString(),
            copy.at("/meta/lastUpdated").asText().replace("Z", "0000+00:00"))) {
      fhir.put(stamped(copy, "1", written)).expectRefusal(409, STALE);
    }
  }

  @Test
  void noStampHalfAStampAndAnotherServersAreTaken() {
    ObjectNode copy = superseded(fhir, Records.history(patient));
    String time = copy.at("/meta/lastUpdated").asText();

    for (ObjectNode body :
        List.of(
            copy.deepCopy().without("meta"),
            Records.with(copy, "'meta':{'versionId':'1'}"),
            Records.with(copy, "'meta':{'lastUpdated':'" + time + "'}"),
            stamped(copy, "1", "2020-01-01T00:00:00.000Z"),
            stamped(copy, "1", "0001-01-01T00:00:00+14:00"),
            stamped(copy, "1", "2016-12-31T23:59:60Z"),
            stamped(copy, "99", time),
            stamped(copy, "MTY0", time))) {
      fhir.put(body).expect(200);
    }
  }

  @Test
  void ofManyWhoSaveTheSameVersionOneSucceeds() {
    ObjectNode copy = fhir.create(Records.history(patient));

    List<CompletableFuture<Reply>> saves =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> fhir.put(copy.deepCopy().put("name", "n" + i)),
                        work -> new Thread(work).start()))
            .toList();

    assertThat(saves.stream().map(save -> save.join().status()).sorted())
        .containsExactly(200, 409, 409, 409, 409, 409, 409, 409);
  }

  @Test
  void bundlesAndConditionalUpdatesAreHeldToo() {
    String value = Records.newId();
    ObjectNode copy = superseded(fhir, Records.history(patient, Records.identifier(value)));
    String search = "FamilyMemberHistory?identifier=" + value;
    ObjectNode other = Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient));

    fhir.send("PUT", search, Json.bytes(copy)).expectRefusal(409, STALE);
    fhir.send("PUT", search, Json.bytes(copy.deepCopy().without("id"))).expectRefusal(409, STALE);
    Bundles.transaction(fhir, other, Bundles.put(copy)).expectRefusal(409, Records.path(copy));
    Bundles.transaction(fhir, other, Bundles.entry("PUT", search, copy)).expectRefusal(409, STALE);
    assertThat(fhir.find("RelatedPerson?patient=" + patient)).isEmpty();
    assertThat(Bundles.statuses(Bundles.send(fhir, "batch", List.of(Bundles.put(copy), other))))
        .containsExactly(409, 201);
    assertThat(Bundles.statuses(Bundles.transaction(fhir, Bundles.put(copy, "'ifMatch':'2'"))))
        .containsExactly(200);

    fhir.delete(Records.path(copy)).expect(204);
    fhir.send("PUT", search, Json.bytes(copy)).expectRefusal(409, "deleted");
  }

  // DSTU1 has no meta.
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "DSTU1")
  void everyReleaseIsHeldInBothFormats(Release release) {
    String path = Records.path(fhir.create(Records.minimal("Patient")));
    FhirClient client = fhir.at(release);
    Reply json = client.get(path).expect(200);
    Reply xml = client.get(path + "?_format=xml").expect(200);
    client.send("PUT", path, json.bytes()).expect(200);

    assertThat(client.send("PUT", path, json.bytes()).expect(409).text()).contains(STALE);
    client.send("PUT", path, xml.bytes(), "Content-Type", "application/fhir+xml").expect(409);
    client.send("PUT", path, json.bytes(), "If-Match", "W/\"2\"").expect(200);
  }

  @Test
  void aFamilyHistoryIsStaleOnceItsListOrAMemberHasChanged() {
    FhirClient draft = fhir.at(Release.DRAFT_0_4);
    String id = Records.newId();
    ObjectNode history =
        Records.object(
            "'resourceType':'FamilyHistory','id':'%s','patient':{'reference':'%s'},'relation':[{'relationship':{'text':'aunt'}}]"
                .formatted(id, patient));
    ObjectNode first = draft.put(history).expect(201).json();
    Runnable editMember =
        () -> {
          ObjectNode member =
              (ObjectNode) fhir.get("FamilyMemberHistory?patient=" + patient).matches().get(0);
          fhir.put(Records.with(member, CANCER).put("name", Records.newId())).expect(200);
        };

    editMember.run();
    assertThat(draft.put(first).expect(409).text()).contains(STALE);
    ObjectNode second = draft.get(Records.path(first)).json();
    editMember.run();
    draft.put(second).expect(409);
    draft.put(second, "If-Match", "*").expect(409);

    ObjectNode third = draft.put(draft.get(Records.path(first)).json()).expect(200).json();
    draft.put(stamped(third, "1", "2020-01-01T00:00:00Z")).expect(200);
    draft.put(third).expect(409);
    draft.put(third, "If-Match", "W/\"3\"").expect(200);

    fhir.delete("List/" + id).expect(204);
    assertThat(draft.put(third).expect(409).text()).contains("deleted");
    erase(patient);
    assertThat(draft.put(third).expect(409).text()).contains("erased");
    draft.put(second).expect(409);
    draft.put(history).expect(201);
  }

  @Test
  void anotherPatientsRecordMakesNoFamilyHistoryStale() {
    FhirClient draft = fhir.at(Release.DRAFT_0_4);
    ObjectNode history =
        Records.object(
            "'resourceType':'FamilyHistory','id':'%s','patient':{'reference':'%s'},'relation':[{'relationship':{'text':'aunt'}}]"
                .formatted(Records.newId(), patient));
    draft.put(history).expect(201);
    ObjectNode second = draft.put(history).expect(200).json();
    String elsewhere =
        fhir.create(Records.history(Records.newPatient())).at("/meta/lastUpdated").asText();

    draft.put(stamped(second, "1", elsewhere)).expect(200);
  }

  @Test
  void aDefinitionIsHeldToo() {
    ObjectNode copy = fhir.put(Profiles.needingIdentifier("List")).expect(201).json();
    fhir.put(copy.deepCopy().put("title", "Edited")).expect(200);

    fhir.put(copy).expectRefusal(409, STALE, "If-Match: W/\"2\"");
    fhir.send("PUT", "StructureDefinition?url=" + Profiles.url(copy), Json.bytes(copy)).expect(409);
    fhir.put(stamped(copy, "1", "2020-01-01T00:00:00Z")).expect(200);
    ObjectNode last = fhir.put(copy, "If-Match", "W/\"3\"").expect(200).json();

    fhir.delete(Records.path(copy)).expect(204);
    fhir.put(last).expectRefusal(409, "deleted");
  }

  private static ObjectNode superseded(FhirClient client, ObjectNode record) {
    ObjectNode copy = client.create(record);
    client.put(Records.with(copy, CANCER)).expect(200);
    return copy;
  }

  private static ObjectNode stamped(ObjectNode record, String versionId, String time) {
    return Records.with(
        record, "'meta':{'versionId':'" + versionId + "','lastUpdated':'" + time + "'}");
  }

  private void erase(String path) {
    fhir.send("POST", path + "/$erase", new byte[0]).expect(200);
  }
}
