package dev.kindred.pedigree;

import static dev.kindred.pedigree.Families.json;
import static dev.kindred.pedigree.Families.person;
import static dev.kindred.pedigree.Relative.relative;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConditionsTest {
  private static final String NULL_FLAVOR = "http://terminology.hl7.org/CodeSystem/v3-NullFlavor";

  @Test
  void codeForOtherJoinsNoConditions() {
    JsonNode family =
        json(
            Families.of(
                relative("m", "MTH").has(NULL_FLAVOR, "OTH", "Lupus", 0),
                relative("f", "FTH").has(NULL_FLAVOR, "OTH", "Gout", 0)));

    assertThat(family.path("conditions").valueStream().map(each -> each.path("text").asText()))
        .containsExactly("Lupus", "Gout");
  }

  @Test
  void wordsWithoutACodeJoinTheCodedConditionOfTheSameWords() {
    JsonNode family =
        json(
            Families.of(
                relative("m", "MTH").has("", "breast  cancer", 40),
                relative("s", "SIS").has("254837009", "Breast cancer", 50)));

    assertThat(family.path("conditions")).hasSize(1);
    assertThat(family.at("/conditions/0/affected").asInt()).isEqualTo(2);
    assertThat(family.path("conditions").toString()).contains("254837009");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "''; ''; Not diabetic; negatedConditions",
        "''; ''; Diabetes ruled out; negatedConditions",
        "''; ''; Healthy; negatedConditions",
        "''; ''; Asthma: none; negatedConditions",
        "http://snomed.info/sct; 413350009:246090004=73211009,408729009=410516002; ''; negatedConditions",
        "''; ''; Unknown; uncountedConditions",
        NULL_FLAVOR + "; ASKU; ''; uncountedConditions",
        "http://hl7.org/fhir/uv/ips/CodeSystem/absent-unknown-uv-ips; no-problem-info; ''; uncountedConditions",
        "''; ''; Migraine without aura; conditions",
        "''; ''; Non-Hodgkin lymphoma; conditions",
        "''; ''; Unknown cancer; conditions",
        "''; ''; Not otherwise specified tumour; conditions"
      })
  void onlyADiagnosisCounts(String system, String code, String text, String listedIn) {
    JsonNode family = json(Families.of(relative("m", "MTH").has(system, code, text, 0)));

    assertThat(person(family, "m").path(listedIn)).hasSize(1);
    assertThat(family.path("conditions")).hasSize(listedIn.equals("conditions") ? 1 : 0);
  }
}
