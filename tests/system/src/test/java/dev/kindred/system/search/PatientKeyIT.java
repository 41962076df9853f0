package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.SearchTable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which references name the same patient. */
class PatientKeyIT {
  private static SearchTable table;

  @BeforeAll
  static void storeRecords() {
    FhirClient fhir = Stacks.shared().fhir();
    table = new SearchTable(fhir);
    for (String type : List.of("FamilyMemberHistory", "RelatedPerson", "List")) {
      table.add("relative", Records.of(type, "Patient/@1"));
      table.add("versioned", Records.of(type, "Patient/@1/_history/2"));
      table.add("listed", Records.of(type, "https://ehr.example/fhir/Patient/@1"));
      table.add("second", Records.of(type, "https://lab.example/r5/Patient/@1/_history/3"));
      table.add("foreign", Records.of(type, "https://other.example/fhir/Patient/@1"));
      table.add("lookalike", Records.of(type, "https://ehr.example/fhir2/Patient/@1"));
      table.add("host", Records.of(type, fhir.base() + "/Patient/@1"));
    }
    table.add("identified", Records.history("", "'patient':{'identifier':{'value':'@1'}}"));
    table.add("unnamed", Records.history("", "'patient':{'display':'@1'}"));
    table.add(
        "several",
        Records.of(
            "List", "", "'subject':[{'reference':'Patient/@2'},{'reference':'Patient/@3'}]"));
  }

  @ParameterizedTest
  @CsvSource({
    "Patient/@1, relative versioned listed second",
    "@1, relative versioned listed second",
    "https://ehr.example/fhir/Patient/@1, relative versioned listed second",
    "https://other.example/fhir/Patient/@1, foreign",
    "https://ehr.example/fhir2/Patient/@1, lookalike",
    "https://third.example/fhir/Patient/@1,"
  })
  void onlyListedBasesHoldOurPatients(String patient, @Nullable String expected) {
    for (String type : List.of("FamilyMemberHistory", "RelatedPerson", "List")) {
      table.assertFinds(type, "patient=" + patient, expected);
    }
  }

  @Test
  void theHostHeaderDoesNotSayWhoThePatientIs() {
    String patient = Stacks.shared().fhir().base() + "/Patient/@1";
    table.assertFinds("FamilyMemberHistory", "patient=" + patient, "host");
  }

  @Test
  void theConfiguredPublicBaseDoes() {
    FhirClient fhir = Stacks.fragile().fhir();
    String patient = Records.newPatient();
    ObjectNode stored = fhir.create(Records.history(Stacks.PUBLIC_BASE + "/" + patient));

    assertThat(fhir.get("FamilyMemberHistory?patient=" + patient).matches())
        .containsExactly(stored);
  }

  @Test
  void recordsWithNoSinglePatientAreStillSearchable() {
    table.assertFinds("FamilyMemberHistory", "_id=@identified,@unnamed", "identified unnamed");
    table.assertFinds("List", "patient=Patient/@2", "several");
    table.assertFinds("List", "patient=Patient/@3", "several");
    table.assertFinds("List", "patient=@2&patient=@3", "several");
    table.assertFinds("List", "patient=@2,@3", "several");
  }

  @Test
  void aRecordMovedToAnotherPatientLeavesTheFirst() {
    FhirClient fhir = Stacks.shared().fhir();
    String wrong = Records.newPatient();
    String right = Records.newPatient();
    String id = Records.id(fhir.create(Records.history(wrong)));
    fhir.put(Records.history(right).put("id", id)).expect(200);

    assertThat(fhir.find("?patient=" + wrong)).isEmpty();
    assertThat(fhir.find("?patient=" + right)).containsExactly(id);
  }
}
