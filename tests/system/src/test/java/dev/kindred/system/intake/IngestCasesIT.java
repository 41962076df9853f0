package dev.kindred.system.intake;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.intake.Sender.FMH;
import static dev.kindred.system.intake.Sender.mother;
import static dev.kindred.system.intake.Sender.patient;
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The feeds in the resources' folder {@code intake} go in twice, and give the right families. */
class IngestCasesIT {
  private final FhirClient fhir = Stacks.shared().fhir().at(Release.R4);
  private final Sender ehr = new Sender(fhir);
  private final String run = newId();

  /** With identifiers and ids that no other test has. */
  private byte[] file(String name) throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/intake/" + name)) {
      return new String(in.readAllBytes(), UTF_8)
          .replace("\"E1\"", '"' + run + '"')
          .replace("dup", run)
          .replace("1001", run)
          .replace("a-77", run)
          .getBytes(UTF_8);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "transaction-with-other-types.json, 1",
    "ips-document.json, 1",
    "vendor-night1.ndjson, 1",
    "vendor-uuid-versions.ndjson, 0"
  })
  void eveAndHerMotherAreStoredOnce(String name, int skipped) throws IOException {
    assertThat(counts(ehr.send("", file(name)).expect(200)))
        .endsWith("2 stored, 0 unchanged, 0 refused, " + skipped + " skipped");
    assertThat(counts(ehr.send("", file(name)).expect(200)))
        .contains("0 stored, 2 unchanged, 0 refused");
    ObjectNode eve = ehr.stored("Patient", "ehr-p1");
    assertThat(eve.at("/meta/source").asText()).isEqualTo(ehr.source());
    assertThat(versionId(eve)).isEqualTo("1");
    assertThat(fhir.get(path(eve)).text()).contains("0.0012345678901234567");
    assertThat(fhir.get(FMH + "?degree=1&diagnosis=breast-cancer&patient=" + path(eve)).matches())
        .containsExactly(ehr.stored(FMH, "ehr-f1"));
  }

  @Test
  void theSecondNightUpdatesWhatChanged() throws IOException {
    ehr.send("", file("vendor-night1.ndjson")).expect(200);
    assertThat(counts(ehr.send("", file("vendor-night2.ndjson"))))
        .contains("1 stored, 1 unchanged, 0 refused");
    assertThat(counts(ehr.send("", file("vendor-night2.ndjson"))))
        .contains("0 stored, 2 unchanged");
    assertThat(ehr.all(FMH))
        .singleElement()
        .satisfies(mother -> assertThat(mother.path("condition")).hasSize(2));
  }

  @Test
  void twoSourcesWithOneIdAreTwoPatients() throws IOException {
    Sender other = new Sender(fhir);
    for (int night = 0; night < 2; night++) {
      ehr.send("", file("two-sources-A.ndjson")).expect(200);
      other.send("", file("two-sources-B.ndjson")).expect(200);
    }
    assertThat(fhir.get(ehr.patientOf(run)).text()).contains("Alice");
    ObjectNode bob = other.stored("Patient", run);
    assertThat(bob.toString()).contains("Bob");
    assertThat(fhir.find(FMH + "?patient=" + path(bob))).isEmpty();
  }

  @Test
  void aLinkThatIsNotFollowedIsToldUntilThePatientsAreMerged() throws IOException {
    fhir.send("POST", "", file("merge-by-link.json")).expect(200);
    String retired = "Patient/" + run + "A";
    String survivor = "Patient/" + run + "B";
    for (String format : List.of("json", "svg")) {
      for (String operation : List.of("/$pedigree", "/$family-tree")) {
        Reply apart = fhir.get(survivor + operation + "?format=" + format).expect(200);
        assertThat(apart.header("Warning")).contains("replaced-by", retired);
        assertThat(apart.text()).contains("may be incomplete").doesNotContain("Mary");
      }
    }
    assertThat(fhir.get(retired + "/$family-history").text())
        .contains("is not followed, so the records of " + survivor);

    new MergeClient(fhir).merge(retired, survivor).expect(200);
    Reply joined = fhir.get(survivor + "/$pedigree?format=json").expect(200);
    assertThat(joined.text()).contains("Mary", "Ovarian cancer").doesNotContain("incomplete");
    assertThat(fhir.get(survivor).json().path("link")).hasSize(1);
  }

  @Test
  void aLinkOnTheOtherPatientAloneIsToldToo() {
    String survivor = path(fhir.create(Json.resource("Patient")));
    String retired =
        path(
            fhir.create(
                with(
                    Json.resource("Patient"),
                    "'link':[{'type':'replaced-by','other':{'reference':'" + survivor + "'}}]")));
    assertThat(fhir.get(survivor + "/$pedigree").header("Warning")).contains(retired);
    assertThat(fhir.asPatient(survivor).get(survivor + "/$pedigree").expect(200).header("Warning"))
        .isNull();
  }

  @Test
  void whatPublicGeneratorsSendIsValid() {
    String alternate =
        "'gender':'male','_gender':{'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/alternate-codes','valueCodeableConcept':{'text':'male'}}]}";
    assertThat(ehr.send(patient("a", alternate)).errors()).isEmpty();
    Sender old = new Sender(fhir.at(Release.DSTU2));
    String language =
        "'communication':[{'language':{'coding':[{'system':'http://hl7.org/fhir/ValueSet/languages','code':'%s'}]}}]";
    assertThat(
            refusals(
                old.send(
                    patient("a", language.formatted("es")),
                    patient("b", language.formatted("no tag")))))
        .singleElement()
        .asString()
        .contains("Patient/b");
    assertThat(new Sender(fhir, old.source()).all("Patient")).hasSize(1);
  }
}
