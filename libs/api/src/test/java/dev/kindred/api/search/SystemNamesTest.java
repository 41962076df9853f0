package dev.kindred.api.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SystemNamesTest {
  @Test
  void noTwoSystemsShareAName() {
    List<String> pieces =
        List.of(
            "",
            " ",
            "a",
            " a",
            " f",
            "v3-RoleCode",
            "history-status",
            "http://snomed.info/sct",
            "http://hl7.org/fhir/",
            "http://terminology.hl7.org/CodeSystem/");
    Set<String> systems = new HashSet<>();
    pieces.forEach(
        first ->
            pieces.forEach(second -> pieces.forEach(third -> systems.add(first + second + third))));
    assertThat(systems).map(SystemNames::indexed).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({
    "http://terminology.hl7.org/CodeSystem/v3-RoleCode, ' a'",
    "http://hl7.org/fhir/sid/icd-10, ' esid/icd-10'",
    "http://loinc.org, ' h'",
    "urn:oid:1.2, urn:oid:1.2"
  })
  void theNamesAreThoseOfStoredValues(String system, String name) {
    assertThat(SystemNames.indexed(system)).isEqualTo(name);
  }
}
