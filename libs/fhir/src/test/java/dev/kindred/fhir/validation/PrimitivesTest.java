package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrimitivesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Boolean      | false                       | 0
          Integer      | -2147483648                 | 2147483648
          Integer      | 0                           | 1.0
          Integer      | 100                         | 1e2
          UnsignedInt  | 0                           | -1
          PositiveInt  | 1                           | 0
          Integer64    | '9223372036854775807'       | '9223372036854775808'
          Integer64    | '-1'                        | 1
          Decimal      | 1.2E+2                      | '1.2'
          Decimal      | 0.12345678901234567         | 0.123456789012345678
          String       | ' a\\n\\t\\ud83d\\ude00'    | ''
          String       | 'a'                         | 'a\\u0007'
          Markdown     | '*a*'                       | 'a\\uffff'
          Code         | 'a b'                       | 'a  b'
          Id           | 'A-1.b'                     | 'a_b'
          Uri          | 'a'                         | 'a b'
          Url          | 'http://h.example/a%20b'    | 'http://h.example/\\n'
          Oid          | 'urn:oid:1.20.0'            | 'urn:oid:1.02'
          Uuid         | 'urn:uuid:5b0f7c0e-8f0b-4c53-9d55-0d6f0e2d7a11' | '5b0f7c0e-8f0b-4c53-9d55-0d6f0e2d7a11'
          Base64Binary | 'AA+/Az=='                  | 'AAA'
          Base64Binary | 'AAA='                      | 'A==='
          Base64Binary | 'AAAA'                      | 'AAéA'
          Date         | '2024-02-29'                | '2023-02-29'
          Date         | '0001'                      | '0000'
          Date         | '2020-12'                   | '2020-1'
          Date         | '2020-01-01'                | '2020-01-01T00:00:00Z'
          DateTime     | '2020-01-01T00:00:00+14:00' | '2020-01-01T00:00:00+14:01'
          DateTime     | '2020-01-01T00:00:00.123456789Z' | '2020-01-01T00:00:00'
          DateTime     | '2020-01-01T23:59:60Z'      | '2020-01-01T10:00Z'
          Instant      | '2020-01-01T00:00:00Z'      | '2020-01-01'
          Time         | '23:59:59.5'                | '24:00:00'
          """)
  void acceptsTheFirstAndRefusesTheSecond(String type, String good, String bad) {
    assertThat(Samples.VALIDATOR.validate(holding(type, good))).isEmpty();
    assertThat(Samples.VALIDATOR.validate(holding(type, bad)))
        .singleElement()
        .matches(
            issue ->
                issue.isError()
                    && issue.text().startsWith("Patient.extension[0].value" + type + ": found "));
  }

  @Test
  void stringEndsAtOneMebiCharacters() {
    String longest = "a".repeat(1024 * 1024);

    assertThat(Samples.VALIDATOR.validate(holding("String", "'" + longest + "'"))).isEmpty();
    Samples.assertFault(
        holding("String", "'a" + longest + "'"),
        "Patient.extension[0].value.ofType(string)",
        "too-long",
        "at most 1048576");
  }

  @ParameterizedTest
  @CsvSource({
    "Base64Binary, A, AAAA, AAA, true",
    "Base64Binary, A, AAAA, AA!, false",
    "Oid, urn:oid:1, .1.2, .3, true",
    "Oid, urn:oid:1, .1.2, ., false",
    "Uri, a, /a/b, c, true",
    "Code, a, ' a b', c, false",
    "Integer64, 1, 1111, 1, false",
    "DateTime, 2020-01-01T00:00:00., 1111, Z, false"
  })
  void judgesValuesOfSixteenMebibytes(
      String type, String head, String unit, String tail, boolean valid) {
    ObjectNode patient = holding(type, "0");
    patient
        .withObject("/extension/0")
        .put("value" + type, head + unit.repeat(4 * 1024 * 1024) + tail);

    assertThat(Samples.VALIDATOR.validate(patient))
        .hasSize(valid ? 0 : 1)
        .allMatch(issue -> issue.text().length() < 400);
  }

  private static ObjectNode holding(String type, String json) {
    return Samples.record(
        "Patient", "'extension':[{'url':'u:x','value" + type + "':" + json + "}]");
  }
}
