package dev.kindred.fhir.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.kindred.fhir.outcome.Refusal;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonReaderTest {
  private static String refusal(byte[] text) {
    return catchThrowableOfType(Refusal.class, () -> JsonReader.read(text)).issues().get(0).text();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "42.50",
        "1.2E+2",
        "-0",
        "-0.0",
        "1e-7",
        "12345678901234567890123",
        "\"😀 é \\\" \\n\"",
        "[null,true,{}]"
      })
  void aValueComesBackAsItWasWritten(String value) {
    assertThat(Json.text(JsonReader.read("{\"a\":" + value + "}")))
        .isEqualTo("{\"a\":" + value + "}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"a":1,"a":2}   | line 1, column 8: duplicate key "a"
      {"a":1,}        | line 1, column 8
      {"a":1} x       | line 1
      {"a":1}{}       | more text follows
      {"a":           | ends before the document
      {"a":"\\u0000"} | NUL
      {"a":"\\ud800"} | half of a surrogate pair
      {"a":1e9999}    | exponent
      {"a":01}        | line 1
      """)
  void malformedTextIsRefusedWithItsPlace(String text, String cause) {
    assertThat(refusal(text.getBytes(UTF_8))).contains(cause).doesNotContain("`");
  }

  @Test
  void bytesThatAreNotUtf8AreRefusedRatherThanReplaced() {
    assertThat(refusal("{\n\"a\":\"é\"}".getBytes(StandardCharsets.ISO_8859_1)))
        .contains("line 2, column 6", "0xE9");
    assertThat(refusal(new byte[] {'"', (byte) 0xC0, (byte) 0x80, '"'})).contains("0xC0");
  }

  @Test
  void nestingEndsAtTheLimit() {
    assertThat(JsonReader.read("[".repeat(100) + "]".repeat(100)).size()).isEqualTo(1);
    assertThat(refusal(("[".repeat(101) + "]".repeat(101)).getBytes(UTF_8)))
        .contains("deeper than 100");
  }
}
