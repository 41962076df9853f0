package dev.kindred.fhir.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.json.JsonReader;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatientKeyTest {
  private static final LocalBases BASES = LocalBases.of(List.of("https://EHR.example/fhir/"));

  private static String key(StoredType type, String json) {
    return PatientKey.of(type, "9", JsonReader.read(json), BASES)
        .map(PatientKey::text)
        .orElse("none");
  }

  @ParameterizedTest
  @CsvSource({
    "Patient/1, Patient/1",
    "Patient/1/_history/2, Patient/1",
    "https://ehr.example/fhir/Patient/1/_history/2, Patient/1",
    "https://ehr.example/fhir2/Patient/1, https://ehr.example/fhir2/Patient/1",
    "https://ehr.example/fhir/x/Patient/1, https://ehr.example/fhir/x/Patient/1",
    "https://other.example/Patient/1/_history/2, https://other.example/Patient/1",
    "urn:uuid:1, urn:uuid:1",
    "'#p', none",
    "Group/1, none",
    "https://other.example/Group/1, none"
  })
  void aReferenceNamesItsPatient(String reference, String expected) {
    assertThat(
            key(StoredType.RELATED_PERSON, "{\"patient\":{\"reference\":\"" + reference + "\"}}"))
        .isEqualTo(expected);
  }

  @Test
  void aListOfSeveralSubjectsHasNoPatient() {
    assertThat(key(StoredType.LIST, "{\"subject\":[{\"reference\":\"Patient/1\"}]}"))
        .isEqualTo("Patient/1");
    assertThat(
            key(
                StoredType.LIST,
                "{\"subject\":[{\"reference\":\"Patient/1\"},{\"reference\":\"Patient/2\"}]}"))
        .isEqualTo("none");
  }

  @Test
  void identifiersThatDifferHaveKeysThatDiffer() {
    assertThat(PatientKey.ofIdentifier("a|b", "c"))
        .isNotEqualTo(PatientKey.ofIdentifier("a", "b|c"));
    PatientKey huge = PatientKey.ofIdentifier("s", "x".repeat(5000) + "1");
    assertThat(huge).isNotEqualTo(PatientKey.ofIdentifier("s", "x".repeat(5000) + "2"));
    assertThat(huge.text()).hasSizeLessThan(100);
  }
}
