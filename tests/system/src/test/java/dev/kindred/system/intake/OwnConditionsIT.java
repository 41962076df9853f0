package dev.kindred.system.intake;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.ndjson;
import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.intake.Sender.FMH;
import static dev.kindred.system.intake.Sender.bundle;
import static dev.kindred.system.intake.Sender.patient;
import static dev.kindred.testing.Records.object;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.with;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.reading.Diagnosis;
import dev.kindred.fhir.reading.DiseaseGroups;
import dev.kindred.fhir.reading.HistoryReading;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A patient's own Conditions become the entries of their ONESELF record. */
class OwnConditionsIT {
  private static final String BREAST =
      "'code':" + Records.concept("http://snomed.info/sct", "254837009");
  private static final String OVARY = "'code':{'text':'Ovarian cancer'}";

  private final FhirClient fhir = Stacks.shared().fhir().at(Release.R4);
  private final Sender ehr = new Sender(fhir);
  private final ObjectNode eve = patient("p", "'gender':'female','birthDate':'1980-01-01'");

  private static ObjectNode condition(String id, String... properties) {
    return with(
        object("'resourceType':'Condition','id':'" + id + "','subject':{'reference':'Patient/p'}"),
        properties);
  }

  private static String status(String name, String code) {
    return "'" + name + "Status':{'coding':[{'code':'" + code + "'}]}";
  }

  /** The ages in CanRisk's columns BC1, BC2 and OC. */
  private List<String> cancers() {
    String file =
        fhir.get(path(ehr.stored("Patient", "p")) + "/$pedigree?format=canrisk").expect(200).text();
    return List.of(
            file.lines()
                .filter(line -> !line.startsWith("#"))
                .findFirst()
                .orElseThrow()
                .split("\t", -1))
        .subList(11, 14);
  }

  @Test
  void onlyTheDiseasesThatThePatientHasAreKept() {
    JsonNode[] night = {
      condition("a", BREAST, "'onsetDateTime':'2013-06-01'"),
      condition("b", OVARY, "'onsetAge':{'value':41,'unit':'years'}"),
      condition("cold", "'code':{'text':'Common cold'}"),
      condition("refuted", "'code':{'text':'Colon cancer'}", status("verification", "refuted")),
      condition("family", "'code':{'text':'Family history of pancreatic cancer'}"),
      eve
    };
    assertThat(counts(ehr.send(night))).endsWith("3 stored, 0 unchanged, 0 refused, 3 skipped");
    assertThat(counts(ehr.send(night))).endsWith("0 stored, 3 unchanged, 0 refused, 3 skipped");
    assertThat(ehr.all(FMH))
        .singleElement()
        .satisfies(own -> assertThat(own.path("condition")).hasSize(2));
    assertThat(cancers()).containsExactly("33", "0", "41");
  }

  @Test
  void aLaterFileAddsChangesAndWithdraws() {
    ehr.send(eve, condition("a", BREAST, "'onsetString':'33'"));
    ehr.send(condition("b", OVARY, "'onsetString':'41'"));
    ehr.send(condition("a", BREAST, "'onsetString':'35'"));
    assertThat(cancers()).containsExactly("35", "0", "41");
    assertThat(counts(ehr.send(condition("a", BREAST, status("verification", "entered-in-error")))))
        .contains("1 stored");
    assertThat(cancers()).containsExactly("0", "0", "41");
    ehr.send(bundle("transaction", Bundles.entry("DELETE", "Condition/b")));
    assertThat(ehr.all(FMH)).isEmpty();
  }

  @Test
  void aConditionThatMovesToAnotherPatientLeavesTheFirst() {
    ehr.send(eve, patient("q"), condition("a", BREAST));
    ehr.send(condition("a", BREAST, "'subject':{'reference':'Patient/q'}"));
    assertThat(ehr.all(FMH))
        .singleElement()
        .satisfies(
            own ->
                assertThat(own.at("/patient/reference").asText())
                    .isEqualTo(path(ehr.stored("Patient", "q"))));
  }

  @ParameterizedTest
  @CsvSource({"right, active, 44", "left, recurrence, 0"})
  void aSecondCancerIsToldFromARecurrence(String side, String course, String second) {
    ehr.send(
        eve,
        condition("a", BREAST, "'onsetString':'33','bodySite':[{'text':'left breast'}]"),
        condition(
            "b",
            BREAST,
            "'onsetString':'44','bodySite':[{'text':'" + side + " breast'}]",
            status("clinical", course)));
    assertThat(cancers()).containsExactly("33", second, "0");
    Diagnosis.Course expected =
        course.equals("recurrence") ? Diagnosis.Course.SEQUEL : Diagnosis.Course.UNSTATED;
    assertThat(HistoryReading.of(ehr.all(FMH).get(0), DiseaseGroups.of(List.of())).diagnoses())
        .extracting(Diagnosis::course)
        .contains(expected);
  }

  @Test
  void aRestrictedConditionHidesOnlyItself() {
    ehr.send(
        eve, condition("a", BREAST), condition("b", OVARY, "'meta':{'security':[{'code':'R'}]}"));
    assertThat(fhir.withScopes("user/*.rs").get(FMH + "?_source=" + ehr.source()).text())
        .contains("254837009")
        .doesNotContain("Ovarian");
    assertThat(ehr.all(FMH)).hasSize(2);
  }

  @Test
  void anEditHereIsKeptAndAFaultyConditionStopsNoOther() {
    assertThat(
            refusals(
                ehr.send(
                    condition("a", BREAST),
                    condition("bad", OVARY, "'onsetDateTime':'yesterday'"))))
        .first()
        .asString()
        .contains("Condition/bad");
    ObjectNode edited =
        fhir.put(with((ObjectNode) ehr.all(FMH).get(0), "'name':'Eve'")).expect(200).json();
    assertThat(refusals(ehr.send(condition("b", OVARY))))
        .singleElement()
        .asString()
        .contains("Condition/b", "conflict");
    assertThat(ehr.all(FMH)).containsExactly(edited);
  }

  @Test
  void conditionsOfOnePatientInManyBatchesAreAllKept() {
    List<JsonNode> lines =
        IntStream.range(0, 4000)
            .<JsonNode>mapToObj(
                i -> condition("c" + i, i % 200 == 0 ? BREAST : "'code':{'text':'Cough'}"))
            .toList();
    assertThat(counts(ehr.send("", ndjson(lines)))).contains("20 stored");
    assertThat(ehr.all(FMH))
        .singleElement()
        .satisfies(own -> assertThat(own.path("condition")).hasSize(20));
  }

  @Test
  void aLabelHidesAConditionsPastAndStaysOnIt() {
    ehr.send(eve, condition("a", BREAST), condition("b", OVARY));
    FhirClient patient = fhir.asPatient(path(ehr.stored("Patient", "p")));
    ehr.send(condition("b", OVARY, "'meta':{'security':[{'code':'NOPAT'}]}"));
    assertThat(counts(ehr.send(condition("b", OVARY)))).contains("1 unchanged");
    assertThat(patient.get("_history").expect(200).text())
        .contains("254837009")
        .doesNotContain("Ovarian");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'code':'Breast cancer'",
        "'code':{'text':'Colon cancer'},'verificationstatus':{'text':'refuted'}",
        "'meta':{'tag':[{'system':'http://terminology.hl7.org/CodeSystem/v3-ObservationValue','code':'SUBSETTED'}]}"
      })
  void aCopyThatCannotBeReadIsRefusedAndTakesNothingAway(String fault) {
    ehr.send(eve, condition("a", BREAST, "'onsetString':'33'"));
    assertThat(refusals(ehr.send(condition("a", fault))))
        .isNotEmpty()
        .allMatch(text -> text.contains("Condition/a"));
    assertThat(cancers()).containsExactly("33", "0", "0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 2 1", "2 1", "3 2 1", "1 3 2"})
  void theLatestCopyCountsInAnyOrder(String months) {
    ehr.send(eve);
    for (String month : months.split(" ", -1)) {
      ehr.send(
          condition(
              "a",
              BREAST,
              "'onsetString':'33','meta':{'lastUpdated':'2025-0" + month + "-01T00:00:00Z'}",
              status("verification", month.equals("2") ? "entered-in-error" : "confirmed")));
    }
    assertThat(cancers().get(0)).isEqualTo(months.contains("3") ? "33" : "0");
  }

  @Test
  void anErasedDiagnosisDoesNotComeBackUnderALabel() {
    ehr.send(condition("a", BREAST));
    fhir.send("POST", path(ehr.all(FMH).get(0)) + "/$erase", new byte[0]).expect(200);
    assertThat(counts(ehr.send(condition("a", BREAST, "'meta':{'security':[{'code':'R'}]}"))))
        .contains("1 refused");
    assertThat(ehr.all(FMH)).isEmpty();
  }
}
