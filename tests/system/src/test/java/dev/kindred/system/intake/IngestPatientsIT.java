package dev.kindred.system.intake;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.ndjson;
import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.intake.Sender.FMH;
import static dev.kindred.system.intake.Sender.mother;
import static dev.kindred.system.intake.Sender.patient;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which stored patient a source's Patient is. */
class IngestPatientsIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final Sender ehr = new Sender(fhir);
  private final String mrn = newId();
  private final ObjectNode mary = mother("m", "Patient/p");

  private ObjectNode storePatient(String... properties) {
    return fhir.create(with(Json.resource("Patient"), properties));
  }

  @ParameterizedTest
  @ValueSource(strings = {"'birthDate':'1980-02-03'", "'birthDate':'1980'", "'gender':'female'"})
  void aSharedIdentifierMakesOnePatient(String sent) {
    ObjectNode stored = storePatient(identifier(mrn), "'birthDate':'1980-02-03'");
    ObjectNode eve = patient("p", identifier(mrn), sent);
    assertThat(ehr.send("&dryRun=true", ndjson(List.of(mary, eve))).text())
        .contains("it is " + path(stored));
    assertThat(ehr.send(mary, eve).text())
        .contains("1 stored, 1 unchanged", "it is " + path(stored));
    assertThat(counts(ehr.send(eve, mary))).contains("0 stored, 2 unchanged");
    assertThat(ehr.patientOf("m")).isEqualTo(path(stored));
    assertThat(versionId(ehr.stored(FMH, "m"))).isEqualTo("1");
    assertThat(fhir.get("Patient?identifier=" + mrn).matches()).containsExactly(stored);
  }

  @Test
  void whatTheSourceSaysOtherwiseIsTold() {
    storePatient(identifier(mrn));
    ehr.send(patient("p", identifier(mrn)));
    assertThat(ehr.send(patient("p", identifier(mrn), "'deceasedBoolean':true")).text())
        .contains("differs in deceasedBoolean");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theFamiliesAreTheSameInAnyOrderAndSplit(long seed) {
    Random random = new Random(seed);
    List<JsonNode> lines = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      if (i % 2 == 0) {
        storePatient(identifier(mrn + i));
      }
      lines.add(patient("p" + i, identifier(mrn + i)));
      lines.add(mother("m" + i, "Patient/p" + i));
      lines.add(relatedPerson("Patient/p" + i, "'id':'r" + i + "'"));
    }
    Collections.shuffle(lines, random);
    for (int from = 0, to; from < lines.size(); from = to) {
      to = Math.min(lines.size(), from + 1 + random.nextInt(12));
      assertThat(ehr.send("", ndjson(lines.subList(from, to))).errors())
          .as("seed %s", seed)
          .isEmpty();
    }
    for (int i = 0; i < 12; i++) {
      List<JsonNode> patients = fhir.get("Patient?identifier=" + mrn + i).matches();
      assertThat(patients).as("seed %s", seed).hasSize(1);
      assertThat(fhir.get("?patient=" + path(patients.get(0))).matches())
          .map(record -> record.at("/meta/tag/0/code").asText())
          .as("seed %s", seed)
          .containsExactlyInAnyOrder("m" + i, "r" + i);
    }
    assertThat(counts(ehr.send("", ndjson(lines))))
        .as("seed %s", seed)
        .contains("0 stored, 36 unchanged");
  }

  @Test
  void aDisagreementIsReportedUntilSomeoneDecides() {
    String stored = path(storePatient(identifier(mrn), "'birthDate':'1980-02-03'"));
    ObjectNode eve = patient("p", identifier(mrn), "'birthDate':'1980-03-02'");
    List<String> refusals = refusals(ehr.send(eve, mary).expect(200));
    assertThat(refusals)
        .singleElement()
        .asString()
        .contains("Patient/p", stored, "birth dates disagree", ehr.patientOf("m"));
    assertThat(fhir.find("?patient=" + stored)).isEmpty();

    new MergeClient(fhir).merge(ehr.patientOf("m"), stored).expect(200);
    assertThat(counts(ehr.send(eve, mary))).contains("2 unchanged");
    assertThat(ehr.patientOf("m")).isEqualTo(stored);
  }

  @Test
  void severalMatchesAreReported() {
    String one = path(storePatient(identifier(mrn)));
    String other = path(storePatient(identifier(mrn)));
    assertThat(refusals(ehr.send(patient("p", identifier(mrn)), mary)))
        .singleElement()
        .asString()
        .contains("several", one, other);
    assertThat(ehr.patientOf("m")).isNotIn(one, other);
  }

  @Test
  void neitherANameNorAValueAloneMatches() {
    String person = "'name':[{'family':'" + mrn + "'}],'birthDate':'1980-02-03'";
    storePatient(person, identifier(mrn), "'gender':'female'");
    storePatient(person, "'identifier':[{'value':'" + mrn + "'}]");
    assertThat(
            counts(
                ehr.send(
                    patient(
                        "p",
                        person,
                        "'identifier':[{'system':'urn:example:other','value':'"
                            + mrn
                            + "'},{'value':'"
                            + mrn
                            + "'}]"))))
        .contains("1 stored");
  }

  @Test
  void duplicatesInOneFileAreOnePatientAlsoInADryRun() {
    List<JsonNode> lines =
        new ArrayList<>(
            List.of(patient("first", identifier(mrn)), patient("near", identifier(mrn))));
    IntStream.range(0, 1000).forEach(i -> lines.add(Json.resource("Observation")));
    lines.addAll(List.of(patient("p", identifier(mrn)), mary));
    String dry = counts(ehr.send("&dryRun=true", ndjson(lines)));
    assertThat(dry).endsWith(counts(ehr.send("", ndjson(lines)))).contains("2 stored, 2 unchanged");
    assertThat(ehr.patientOf("m")).isEqualTo(path(ehr.stored("Patient", "first")));
  }

  @Test
  void sourcesThatSendOnePatientAtOnceMakeOne() {
    List<CompletableFuture<Reply>> sent =
        IntStream.range(0, 6)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> new Sender(fhir).send(patient("p", identifier(mrn)), mary),
                        work -> new Thread(work).start()))
            .toList();
    sent.forEach(reply -> assertThat(reply.join().expect(200).errors()).isEmpty());
    assertThat(fhir.get("Patient?identifier=" + mrn).matches())
        .singleElement()
        .satisfies(eve -> assertThat(fhir.find("?patient=" + path(eve))).hasSize(6));
  }

  @Test
  void anUnmergedMatchIsNotMadeAgain() {
    String stored = path(storePatient(identifier(mrn)));
    ehr.send(mary);
    String own = ehr.patientOf("m");
    ehr.send(patient("p", identifier(mrn)), mother("later", "Patient/p"));
    new MergeClient(fhir).send("$unmerge", own, stored).expect(200);
    assertThat(fhir.find("?patient=" + own)).hasSize(2);
    assertThat(fhir.asPatient(stored).get("_history").text()).doesNotContain(FMH);
    assertThat(ehr.send(patient("p", identifier(mrn)), mary, mother("later", "Patient/p")).text())
        .contains("1 stored, 2 unchanged", "shares an identifier with " + stored);
  }

  @Test
  void aFeedGoesOnAfterItsPatientsAreMerged() {
    ObjectNode eve = patient("q", identifier(mrn + "q"));
    ehr.send(patient("p", identifier(mrn)), eve, mary);
    String retired = ehr.patientOf("m");
    String survivor = path(ehr.stored("Patient", "q"));
    new MergeClient(fhir).merge(retired, survivor).expect(200);
    assertThat(counts(ehr.send(patient("p", identifier(mrn)), eve, mary)))
        .contains("0 stored, 3 unchanged");

    assertThat(
            counts(
                ehr.send(
                    with(eve, "'gender':'female'"),
                    with(mary, "'name':'Mary'"),
                    mother("new", "Patient/p"))))
        .contains("3 stored");
    assertThat(fhir.find("?patient=" + survivor)).hasSize(2);
    assertThat(fhir.get(survivor).text()).contains("female", '"' + mrn + '"', retired);

    fhir.send("POST", survivor + "/$erase", new byte[0]).expect(200);
    assertThat(
            counts(
                ehr.send(patient("p", identifier(mrn)), eve, mary, mother("newer", "Patient/p"))))
        .contains("4 refused");
  }

  @Test
  void thePatientsOfALocalBaseKeepTheirIds() {
    Sender home = new Sender(fhir, "https://ehr.example/fhir/");
    assertThat(counts(home.send(patient(mrn), mother(mrn, "Patient/" + mrn)))).contains("2 stored");
    assertThat(fhir.asPatient("Patient/" + mrn).find(FMH)).hasSize(1);
    fhir.get("Patient/" + mrn).expect(200);
  }

  @Test
  void aPatientIsNotMatchedWithOneWhomTheyReplace() {
    ObjectNode old =
        patient(
            "old",
            identifier(mrn),
            "'active':false,'link':[{'type':'replaced-by','other':{'reference':'Patient/p'}}]");
    assertThat(counts(ehr.send(old, patient("p", identifier(mrn)), mary))).contains("3 stored");
    assertThat(fhir.get(ehr.patientOf("m") + "/$pedigree").header("Warning"))
        .contains(path(ehr.stored("Patient", "old")));
    Sender other = new Sender(fhir);
    other.send(with(old, identifier(mrn + "b")));
    assertThat(counts(other.send(patient("p", identifier(mrn + "b"))))).contains("1 stored");
  }

  @Test
  void aSearchMeansTheSourcesOwnPatient() {
    String stored = path(storePatient(identifier(mrn), "'birthDate':'1950'"));
    ehr.send(
        patient("p", identifier(mrn), "'birthDate':'1990'"),
        mother("m", "Patient?identifier=urn:example:ids|" + mrn));
    assertThat(ehr.patientOf("m")).isNotEqualTo(stored);

    ehr.send(
        patient(
            "q",
            "'identifier':[{'system':'urn:example:ids','value':'"
                + mrn
                + "'},{'system':'urn:example:own','value':'7'}]"));
    ehr.send(mother("n", "Patient?identifier=urn:example:own|7"));
    assertThat(ehr.patientOf("n")).isEqualTo(stored);
  }
}
