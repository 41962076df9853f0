package dev.kindred.system.intake;

import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.intake.MergeClient.byIdentifier;
import static dev.kindred.system.intake.MergeClient.outcome;
import static dev.kindred.system.intake.MergeClient.parameters;
import static dev.kindred.system.intake.MergeClient.party;
import static dev.kindred.system.intake.Sender.FMH;
import static dev.kindred.system.intake.Sender.mother;
import static dev.kindred.system.intake.Sender.patient;
import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.newPatient;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.role;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code Patient/$merge}, what follows one, and {@code $unmerge}. */
class MergeIT {
  private static final String PREVIEW = "{'name':'preview','valueBoolean':true}";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final MergeClient merges = new MergeClient(fhir);
  private final String a = newId();
  private final String b = newId();
  private final String source = "Patient/" + a;
  private final String target = "Patient/" + b;

  private ObjectNode put(ObjectNode record) {
    return fhir.put(record).expect(201).json();
  }

  private void storePatients() {
    put(patient(a, identifier(a)));
    put(patient(b, identifier(b)));
  }

  private List<String> storeFamily() {
    return Stream.of(FMH, "List", "RelatedPerson")
        .map(type -> path(fhir.create(Records.of(type, source))))
        .toList();
  }

  private List<String> family(String patient) {
    return fhir.get("?patient=" + patient).expect(200).matches().stream()
        .map(Records::path)
        .toList();
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4", "DSTU2"})
  void allRecordsMoveAndThePatientsAreLinked(Release release) {
    storePatients();
    List<String> records = storeFamily();
    Device old = new Device(fhir.asPatient(source), source + "/$changes?");
    Device phone = new Device(fhir.asPatient(target), target + "/$changes?");
    old.sync();
    phone.sync();

    Reply reply = new MergeClient(fhir.at(release)).merge(source, target);
    assertThat(outcome(reply))
        .containsExactly(source + " is merged into " + target + ", with 3 records");
    assertThat(parameters(reply, "input")).hasSize(1);
    assertThat(parameters(reply, "result").get(0).path("resource"))
        .isEqualTo(fhir.at(release).get(target).json());
    assertThat(family(target)).containsExactlyInAnyOrderElementsOf(records);
    assertThat(fhir.get(source).text())
        .contains(
            "\"active\":false",
            "{\"other\":{\"reference\":\"" + target + "\"},\"type\":\"replaced-by\"}");
    assertThat(fhir.get(target).text())
        .contains(
            "\"value\":\"" + a + "\",\"use\":\"old\"",
            "{\"other\":{\"reference\":\"" + source + "\"},\"type\":\"replaces\"}");
    assertThat(phone.sync()).containsAll(records).contains(target);
    old.sync();
    assertThat(old.records()).containsExactly(fhir.get(source).json());
    assertThat(fhir.follow(fhir.get(source + "/$changes").link("related").orElseThrow()).entries())
        .hasSize(4);
    for (String patient : List.of(source, target)) {
      assertThat(fhir.get("AuditEvent?action=U&patient=" + patient).text())
          .contains("$merge", records.get(0), records.get(2));
    }
  }

  @Test
  void neitherPatientNeedBeStoredAndAMergeMayBeSentAgain() {
    String elsewhere = "https://other.example/fhir/Patient/" + a;
    String record =
        path(
            fhir.at(Release.R4)
                .create(history(elsewhere, "'ageString':'62','deceasedBoolean':false")));
    assertThat(parameters(merges.merge(elsewhere, target), "result")).isEmpty();
    merges.merge(elsewhere, target).expect(200);
    assertThat(fhir.at(Release.R4).get(record).text())
        .contains("\"versionId\":\"2\"", "\"reference\":\"" + target, "\"deceasedBoolean\":false");
    fhir.get(target).expect(404);
  }

  @Test
  void identifiersNamePatientsAndTheRecordsFiledUnderThem() {
    storePatients();
    String byValue = "'patient':{'identifier':{'system':'urn:example:ids','value':'" + a + "'}}";
    ObjectNode record = fhir.create(history(source, byValue));
    for (int time = 0; time < 2; time++) {
      merges.post("$merge", byIdentifier("source", a), byIdentifier("target", b)).expect(200);
    }
    assertThat(family(target)).containsExactly(path(record));
    fhir.post(history(source, byValue)).expectRefusal(422, target);
    merges.post("$unmerge", byIdentifier("source", a)).expect(200);
    assertThat(Records.content(fhir.get(path(record)).json())).isEqualTo(Records.content(record));
    fhir.post(history(source, byValue)).expect(201);
  }

  @Test
  void whatCannotBeMergedIsRefusedAndChangesNothing() {
    storePatients();
    List<String> records = storeFamily();
    merges.merge(source, source).expectRefusal(422, "same patient");
    merges.post("$merge", party("source", source)).expectRefusal(400, "target-patient");
    merges.merge(source, "Device/1").expectRefusal(400, "target-patient");
    merges
        .merge(source, target, "{'name':'prevew','valueBoolean':true}")
        .expectRefusal(400, "preview");
    merges
        .merge(source, target, "{'name':'preview','valueString':'true'}")
        .expectRefusal(400, "valueBoolean");
    merges.merge(source, target, byIdentifier("source", b)).expectRefusal(422, "same patient");
    merges
        .post("$merge", party("source", source), byIdentifier("target", newId()))
        .expectRefusal(422, "target-patient-identifier");
    merges.send("$unmerge", source, target).expectRefusal(422, "not merged");
    merges
        .merge(source, path(put(patient(newId(), identifier(b), "'active':false"))))
        .expectRefusal(422, "inactive");
    merges
        .post("$merge", party("source", source), byIdentifier("target", b))
        .expectRefusal(422, "several");
    new MergeClient(fhir.withScopes("user/*.cruds?_tag=x")).merge(source, target).expect(403);
    assertThat(family(source)).containsExactlyInAnyOrderElementsOf(records);
    assertThat(versionId(fhir.get(source).json())).isEqualTo("1");
  }

  @Test
  void thePreviewSaysWhatTheMergeThenSays() {
    put(patient(a, "'birthDate':'1980'"));
    put(patient(b, "'birthDate':'1981'"));
    List<List<String>> named = new ArrayList<>();
    for (String patient : List.of(source, target)) {
      named.add(
          Stream.of(
                  history(patient, "'name':'Mary'"),
                  history(patient, "'name':'Ann','relationship':" + role("SIS")),
                  history(patient, "'name':'" + patient + "','relationship':" + role("NFTH")),
                  relatedPerson(patient, "'name':[{'text':'Mary'}]"))
              .map(record -> path(fhir.create(record)))
              .toList());
    }
    Reply preview = merges.merge(source, target, PREVIEW);
    assertThat(parameters(preview, "result").get(0).path("resource").has("meta")).isFalse();
    assertThat(family(source)).hasSize(4);
    assertThat(fhir.get("AuditEvent?action=U&patient=" + source).matches()).isEmpty();
    List<String> told = outcome(merges.merge(source, target));
    assertThat(outcome(preview))
        .map(text -> text.replace("Preview only, nothing is changed. ", ""))
        .isEqualTo(told);
    for (int person : List.of(0, 1, 3)) {
      assertThat(told)
          .anySatisfy(
              text ->
                  assertThat(text)
                      .contains("probably", named.get(0).get(person), named.get(1).get(person)));
    }
    assertThat(told).anySatisfy(text -> assertThat(text).contains("Contradiction", "father"));
    assertThat(told)
        .anySatisfy(text -> assertThat(text).contains("Contradiction", "date of birth"));
  }

  @Test
  void aResultPatientReplacesTheTarget() {
    storePatients();
    String result =
        "{'name':'result-patient','resource':{'resourceType':'Patient','id':'%s','gender':'female'}}";
    merges.merge(source, target, result.formatted(a)).expectRefusal(400, "result-patient");
    merges.merge(source, target, result.formatted(b)).expect(200);
    assertThat(fhir.get(target).text()).contains("female", "replaces").doesNotContain("identifier");
    merges.send("$unmerge", source, target).expect(200);
    assertThat(fhir.get(target).text()).contains("identifier").doesNotContain("female");
  }

  @Test
  void whatNamesTheRetiredPatientLearnsOfTheSurvivor() {
    storePatients();
    List<String> records = storeFamily();
    merges.merge(source, target).expect(200);
    String last = newPatient();
    merges.merge(target, last).expect(200);

    Stream.of(FMH, "List", "RelatedPerson")
        .forEach(type -> fhir.post(Records.of(type, source)).expectRefusal(422, last));
    fhir.put(patient(a)).expectRefusal(422, last);
    fhir.delete(source).expectRefusal(422, last);
    Bundles.transaction(fhir, Bundles.post(Bundles.newUrn(), history(source)))
        .expectRefusal(422, last);
    assertThat(
            refusals(
                new BulkClient(fhir).load(List.of(mother(a, source), mother(b, last))).expect(200)))
        .singleElement()
        .asString()
        .contains(last);
    merges.merge(source, newPatient()).expectRefusal(422, last);
    merges.merge(newPatient(), source).expectRefusal(422, last);
    fhir.send("POST", source + "/$erase", new byte[0]).expectRefusal(422, last);
    Stream.of("/$pedigree", "/$family-tree", "/$family-history")
        .forEach(operation -> fhir.get(source + operation).expectRefusal(422, last));
    Stream.of(FMH + "?patient=" + source, "List?patient=" + source, source + "/RelatedPerson")
        .forEach(
            search ->
                assertThat(fhir.get(search).expect(200).text())
                    .as(search)
                    .contains("merged into " + last));

    FhirClient token = fhir.asPatient(source);
    Stream.of(
            FMH, records.get(0), records.get(2), FMH + "/_history?_since=2900", last + "/$pedigree")
        .forEach(url -> token.get(url).expectRefusal(403, last));
    token.post(history(source)).expectRefusal(422, last);
    token.post(history(last)).expectRefusal(403, last);
    token.get(source).expect(200);
    assertThat(fhir.asPatient(newPatient()).get(FMH + "?patient=" + source).text())
        .doesNotContain(last);
  }

  @Test
  void noWriteUnderWayIsStranded() {
    storeFamily();
    AtomicInteger stored = new AtomicInteger(3);
    List<CompletableFuture<Void>> writers =
        Stream.of(FMH, FMH, "RelatedPerson")
            .map(
                type ->
                    CompletableFuture.runAsync(
                        () -> {
                          while (stored.get() < 900) {
                            Reply reply = fhir.post(Records.of(type, source));
                            if (reply.status() != 201) {
                              reply.expectRefusal(422, target);
                              return;
                            }
                            stored.incrementAndGet();
                          }
                        },
                        work -> new Thread(work).start()))
            .toList();
    await().until(() -> stored.get() > 10);
    merges.merge(source, target).expect(200);
    writers.forEach(CompletableFuture::join);
    assertThat(family(source)).isEmpty();
    assertThat(fhir.get("?_summary=count&patient=" + target).json().path("total").asInt())
        .isEqualTo(stored.get());
  }

  @Test
  void aCaregiverAndOtherFamiliesLinksFollowWithoutGainingTrust() {
    storePatients();
    String guardian =
        path(fhir.create(relatedPerson(source, "'relationship':[" + role("GUARD") + "]")));
    String stranger = newId();
    String link = "'link':[{'type':'seealso','other':{'reference':'" + source + "'}}]";
    fhir.asPatient("Patient/" + stranger).put(patient(stranger, link)).expect(201);
    merges.merge(source, target).expect(200);
    fhir.withScopes("user/*.rs", "'fhirUser':'" + guardian + "'").get(target).expect(200);
    assertThat(fhir.get("Patient/" + stranger).text()).contains(target).doesNotContain(source);
    assertThat(fhir.get(target + "/$family-tree?format=json").text())
        .contains("unconfirmed-link")
        .doesNotContain(stranger);
    merges.send("$unmerge", source, target).expect(200);
    assertThat(fhir.get(source + "/$family-tree?format=json").text())
        .contains("unconfirmed-link")
        .doesNotContain(stranger);
  }

  @Test
  void theSourcesLabelGoesWithItsIdentifiers() {
    put(patient(a, identifier(a), "'meta':{'security':[{'code':'R'}]}"));
    put(patient(b));
    merges.merge(source, target).expect(200);
    fhir.withScopes("user/*.rs").get(target).expect(404);
  }

  @Test
  void erasingTheSurvivorErasesBoth() {
    storePatients();
    List<String> records = storeFamily();
    String deleted = path(fhir.create(history(source)));
    fhir.delete(deleted).expect(204);
    merges.merge(source, target).expect(200);
    assertThat(
            fhir.send("POST", target + "/$erase", new byte[0])
                .expect(200)
                .json()
                .at("/parameter/0/valueInteger")
                .asInt())
        .isEqualTo(6);
    Stream.concat(records.stream(), Stream.of(source, target, deleted))
        .forEach(record -> fhir.get(record + "/_history/1").expect(404));
    merges.send("$unmerge", source, target).expect(422);
  }

  @Test
  void anUnmergeRestoresBothAndListsWhatWasWrittenSince() {
    storePatients();
    ObjectNode before = fhir.get(source).json();
    List<String> records = storeFamily();
    String own = path(fhir.create(history(target)));
    merges.merge(source, target).expect(200);
    fhir.put(with(fhir.get(records.get(0)).json(), "'name':'Mary'")).expect(200);
    fhir.delete(records.get(1)).expect(204);
    fhir.put(with(fhir.get(target).json(), "'gender':'female'")).expect(200);
    String since = path(fhir.create(relatedPerson(target)));
    Device phone = new Device(fhir.asPatient(target), target + "/$changes?");
    phone.sync();

    List<String> previewed = outcome(merges.send("$unmerge", source, target, PREVIEW));
    assertThat(family(source)).isEmpty();
    Reply reply = merges.send("$unmerge", source, target);
    assertThat(outcome(reply))
        .hasSameSizeAs(previewed)
        .anyMatch(text -> text.startsWith(since) && text.contains("stays with " + target));
    assertThat(parameters(reply, "written-since"))
        .map(each -> each.at("/valueReference/reference").asText())
        .containsExactlyInAnyOrder(records.get(0), records.get(1), target, since);
    assertThat(family(source)).containsExactlyInAnyOrder(records.get(0), records.get(2));
    assertThat(family(target)).containsExactlyInAnyOrder(own, since);
    assertThat(fhir.get(records.get(0)).text()).contains("Mary");
    assertThat(Records.content(fhir.get(source).json())).isEqualTo(Records.content(before));
    assertThat(fhir.get(target).text()).contains("female").doesNotContain(a);
    assertThat(phone.sync()).contains("-" + records.get(0), "-" + records.get(2));
    assertThat(fhir.asPatient(target).get("_history").expect(200).text())
        .doesNotContain(a, records.get(0), records.get(1), records.get(2));
    fhir.asPatient(source).post(history(source)).expect(201);
    assertThat(fhir.get("AuditEvent?action=U&patient=" + source).text()).contains("$unmerge");
  }

  @Test
  void mergesAreUndoneInReverse() {
    storePatients();
    List<String> records = storeFamily();
    String last = path(put(patient(newId())));
    merges.merge(source, target).expect(200);
    merges.merge(target, last).expect(200);
    merges.send("$unmerge", source, target).expectRefusal(422, last, "undo that merge first");
    assertThat(parameters(merges.send("$unmerge", target, last), "written-since")).isEmpty();
    assertThat(parameters(merges.post("$unmerge", party("source", source)), "written-since"))
        .isEmpty();
    assertThat(family(source)).containsExactlyInAnyOrderElementsOf(records);
    assertThat(fhir.get(target).text()).doesNotContain("link");
  }

  @Test
  void anUnmergeLeavesTheTargetItsOwnRecordsAndAnErasureThenLeavesNothingOfTheSource() {
    storePatients();
    String own =
        path(
            fhir.create(
                history(target, "'participant':[{'actor':{'reference':'" + source + "'}}]")));
    merges.merge(source, target).expect(200);
    fhir.put(with(fhir.get(own).json(), "'name':'Mary'")).expect(200);
    merges.send("$unmerge", source, target).expect(200);
    assertThat(family(target)).containsExactly(own);
    assertThat(fhir.get(own).json().at("/participant/0/actor/reference").asText())
        .isEqualTo(source);
    fhir.send("POST", source + "/$erase", new byte[0]).expect(200);
    assertThat(fhir.get(target + "/_history").expect(200).text()).doesNotContain(a);
  }

  @Test
  void theRetiredPatientsIdentifierLeadsToTheSurvivor() {
    storePatients();
    fhir.create(
        history(
            source, "'patient':{'identifier':{'system':'urn:example:ids','value':'" + a + "'}}"));
    assertThat(outcome(merges.merge(source, target)))
        .anyMatch(text -> text.contains("a family of their own"));
    String search = "Patient?identifier=" + a;
    Bundles.transaction(fhir, Bundles.post(Bundles.newUrn(), history(search))).expect(200);
    fhir.send("PUT", search, Json.bytes(Json.resource("Patient"))).expectRefusal(412, target);
    merges.merge(source, target, byIdentifier("source", a)).expect(200);
    assertThat(family(target)).hasSize(2);
    assertThat(fhir.at(Release.DSTU1).get("FamilyHistory?subject=" + source).text())
        .contains(target);
  }
}
