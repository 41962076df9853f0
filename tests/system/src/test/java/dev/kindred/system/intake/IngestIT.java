package dev.kindred.system.intake;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.ndjson;
import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.intake.Sender.FMH;
import static dev.kindred.system.intake.Sender.bundle;
import static dev.kindred.system.intake.Sender.entry;
import static dev.kindred.system.intake.Sender.mother;
import static dev.kindred.system.intake.Sender.patient;
import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.newPatient;
import static dev.kindred.testing.Records.object;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.role;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What {@code $ingest} does with a record that comes again, and with one that it cannot take. */
class IngestIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final Sender ehr = new Sender(fhir);
  private final ObjectNode mary = mother("m", "Patient/p", "'name':'Mary'");

  @Test
  void aRecordIsKnownByAnIdOfAnyLengthAndKeepsItsLinks() {
    String id = "e_" + "x".repeat(120);
    ObjectNode sister =
        mother(
            "s",
            "Patient/" + id + "/_history/ab-1",
            "'relationship':" + role("SIS"),
            "'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/family-member-history-genetics-parent','extension':[{'url':'type','valueCodeableConcept':"
                + role("NMTH")
                + "},{'url':'reference','valueReference':{'reference':'"
                + ehr.source()
                + "/FamilyMemberHistory/m'}}]}]");
    for (JsonNode file : List.of(sister, mother("m", "Patient/" + id), patient(id))) {
      assertThat(counts(ehr.send(file).expect(200))).contains("1 stored");
    }
    assertThat(List.of(ehr.patientOf("s"), ehr.patientOf("m")))
        .containsOnly(path(ehr.stored("Patient", id)));
    assertThat(
            ehr.stored(FMH, "s").at("/extension/0/extension/1/valueReference/reference").asText())
        .isEqualTo(path(ehr.stored(FMH, "m")));
  }

  @Test
  void aNewVersionNumberOrOrderOfPropertiesWritesNothing() {
    ehr.send(mary);
    ObjectNode reordered =
        object(
                "'name':'Mary','meta':{'versionId':'x-2','lastUpdated':'2025-01-01T00:00:00Z','source':'#a'}")
            .setAll(mary);
    assertThat(counts(ehr.send(reordered))).contains("0 stored, 1 unchanged");
    assertThat(versionId(ehr.stored(FMH, "m"))).isEqualTo("1");
    assertThat(fhir.get("AuditEvent?action=U&patient=" + ehr.patientOf("m")).matches())
        .singleElement()
        .asString()
        .contains("$ingest");
  }

  @Test
  void anOlderFileDoesNotUndoANewerOne() {
    ehr.send(with(mary, "'meta':{'lastUpdated':'2025-02-01T00:00:00Z'}"));
    assertThat(
            ehr.send(with(mary, "'name':'Maria','meta':{'lastUpdated':'2025-01-01T00:00:00Z'}"))
                .text())
        .contains("a later version");
    assertThat(ehr.stored(FMH, "m").path("name").asText()).isEqualTo("Mary");
  }

  @Test
  void anEditMadeHereIsKeptUntilItIsTakenBack() {
    ehr.send(mary);
    ObjectNode fed = ehr.stored(FMH, "m");
    ObjectNode edited = fhir.put(with(fed, "'name':'Mary Ann'")).expect(200).json();
    Reply report = ehr.send(with(mary, "'name':'Maria'")).expect(200);
    assertThat(report.errors())
        .singleElement()
        .satisfies(issue -> assertThat(issue.path("code").asText()).isEqualTo("conflict"));
    assertThat(refusals(report).get(0))
        .startsWith("Line 1: FamilyMemberHistory/m: ")
        .contains(path(fed));
    assertThat(ehr.stored(FMH, "m")).isEqualTo(edited);

    fhir.put(fed, "If-Match", "W/\"2\"").expect(200);
    assertThat(counts(ehr.send(with(mary, "'name':'Maria'")))).contains("1 stored");
    fhir.delete(path(fed)).expect(204);
    assertThat(counts(ehr.send(mary))).contains("1 refused");
    fhir.get(path(fed)).expect(410);
  }

  @Test
  void whatWasErasedDoesNotComeBack() {
    ehr.send(patient("p"), mary, mother("kept", "Patient/p"));
    String patient = ehr.patientOf("m");
    fhir.send("POST", path(ehr.stored(FMH, "m")) + "/$erase", new byte[0]).expect(200);
    assertThat(counts(ehr.send(patient("p"), mary, mother("kept", "Patient/p"))))
        .contains("0 stored, 2 unchanged, 1 refused");

    fhir.send("POST", patient + "/$erase", new byte[0]).expect(200);
    Reply report =
        ehr.send(
            patient("p"),
            mary,
            mother("new", "Patient/p"),
            relatedPerson("Patient/p", "'id':'new'"));
    assertThat(refusals(report.expect(200))).hasSize(4).allMatch(text -> text.contains("erased"));
    assertThat(fhir.find("?_source=" + ehr.source())).isEmpty();
  }

  @Test
  void anErasureBlanksTheReportsOfBundlesToo() {
    String report =
        ehr.document(bundle("collection", entry("urn:uuid:1", patient("p", "'gender':'Secret'"))))
            .expect(400)
            .header("Content-Location");
    fhir.send("POST", newPatient() + "/$erase", new byte[0]).expect(200);
    assertThat(fhir.follow(report).expect(200).text())
        .contains("Entry 1: refused")
        .doesNotContain("Secret");
  }

  @Test
  void aDeletionAtTheSourceIsOneHere() {
    ehr.send(mary);
    String record = path(ehr.stored(FMH, "m"));
    ObjectNode deletions =
        bundle(
            "transaction",
            Bundles.entry("DELETE", FMH + "/m"),
            Bundles.entry("DELETE", FMH + "/never"),
            Bundles.entry("DELETE", "Encounter/1"));
    assertThat(counts(ehr.send(deletions))).endsWith("1 stored, 1 unchanged, 0 refused, 1 skipped");
    fhir.get(record).expect(410);
    assertThat(counts(ehr.send(mary))).contains("1 stored");
  }

  @Test
  void aFaultIsNamedAndStopsNoOtherAndADryRunSaysTheSame() {
    String body =
        new String(
                ndjson(
                    List.of(
                        with(mary, "'id':'bad','status':'done'"),
                        mary,
                        mary,
                        history("Patient/p"))),
                UTF_8)
            + "{\"resourceType\":\n{\"resourceType\":\"FamilyMemberHistroy\",\"id\":\"x\"}\n{\"resourceType\":\"Observation\"}\n"
            + Json.text(
                with(
                    mary,
                    "'id':'part','meta':{'tag':[{'system':'http://terminology.hl7.org/CodeSystem/v3-ObservationValue','code':'SUBSETTED'}]}"));
    Reply dry = ehr.send("&dryRun=true", body.getBytes(UTF_8)).expect(200);
    assertThat(ehr.all(FMH)).isEmpty();
    Reply real = ehr.send("", body.getBytes(UTF_8)).expect(200);
    assertThat(counts(real)).isEqualTo("8 resources: 1 stored, 1 unchanged, 5 refused, 1 skipped");
    assertThat(counts(dry)).endsWith(counts(real));
    assertThat(refusals(real))
        .isEqualTo(refusals(dry))
        .zipSatisfy(
            List.of(
                "Line 1: FamilyMemberHistory/bad: FamilyMemberHistory.status",
                "Line 4: FamilyMemberHistory.id",
                "Line 5: Malformed",
                "Line 6: resourceType",
                "Line 8: FamilyMemberHistory/part"),
            (text, start) -> assertThat(text).startsWith(start));
    assertThat(fhir.follow(real.header("Content-Location")).json()).isEqualTo(real.json());
  }

  @Test
  void aLabelThatHidesARecordOutlastsAFileWithoutIt() {
    ehr.send(with(mary, "'meta':{'security':[{'code':'R'}]}"));
    ehr.send(with(mary, "'name':'Maria'"));
    assertThat(counts(ehr.send(with(mary, "'name':'Maria'")))).contains("1 unchanged");
    fhir.withScopes("user/*.rs").get(path(ehr.stored(FMH, "m"))).expect(404);
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4B", "R4", "STU3", "DSTU2"})
  void everyBaseFromDstu2OnTakesIt(Release release) {
    Sender old = new Sender(fhir.at(release), ehr.source());
    ObjectNode record = with(mary, "'relationship':{'text':'mother'}");
    assertThat(counts(old.send(patient("p"), record).expect(200))).contains("2 stored");
    assertThat(counts(old.send(patient("p"), record))).contains("2 unchanged");
    assertThat(ehr.all(FMH)).hasSize(1);
    assertThat(ehr.patientOf("m")).isEqualTo(path(ehr.stored("Patient", "p")));
  }

  @Test
  void itNeedsASourceABodyAndABackend() {
    fhir.send("POST", "$ingest", Json.bytes(mary)).expectRefusal(400, "source");
    ehr.send("", new byte[0]).expectRefusal(400, "empty");
    ehr.send("&dryrun=true", Json.bytes(mary)).expectRefusal(400, "dryRun");
    new Sender(fhir.withScopes("user/*.cruds")).send(mary).expect(403);
    new Sender(fhir.at(Release.DRAFT_0_5)).send(mary).expect(404);
    assertThat(counts(ehr.send(object("'resourceType':'Bundle','type':'searchset'")).expect(200)))
        .startsWith("0 resources");
  }

  @Test
  void anImportDoesNotReplaceAnIngestedRecord() {
    ehr.send(mary);
    ObjectNode line = BulkClient.version(mary, Records.id(ehr.stored(FMH, "m")), 5);
    fhir.send("POST", "$import?source=" + ehr.source(), Json.bytes(line)).expect(400);
  }

  @Test
  void aDeletionWithATimeOutlastsAnOlderCopyThatComesAfterIt() {
    ObjectNode deletion =
        Bundles.entry("DELETE", FMH + "/m")
            .set("response", object("'lastModified':'2025-02-01T00:00:00Z'"));
    ehr.send(bundle("history", deletion));
    assertThat(counts(ehr.send(with(mary, "'meta':{'lastUpdated':'2025-01-01T00:00:00Z'}"))))
        .contains("0 stored");
    assertThat(counts(ehr.send(with(mary, "'meta':{'lastUpdated':'2025-03-01T00:00:00Z'}"))))
        .contains("1 stored");
  }

  @Test
  void aTokenThatMayOnlyWriteGetsItsOwnReport() {
    FhirClient writer = fhir.withScopes("system/*.cud");
    Reply report = new Sender(writer).send(mary, patient("p", "'gender':'F'")).expect(200);
    assertThat(refusals(report)).singleElement().asString().contains("Patient/p");
    writer.follow(report.header("Content-Location")).expect(403);
  }
}
