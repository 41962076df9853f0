package dev.kindred.api.rest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Refusal;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncodingsTest {
  private static final String NAME = "Zoë Åström";

  private static byte[] body(String encoding, boolean marked, @Nullable String declared) {
    String declaration =
        declared == null ? "" : "<?xml version='1.0' encoding='" + declared + "'?>";
    return ((marked ? "\uFEFF" : "")
            + declaration
            + "<Patient xmlns='http://hl7.org/fhir'><name><text value='"
            + NAME
            + "'/></name></Patient>")
        .getBytes(Charset.forName(encoding));
  }

  private static JsonNode read(byte[] body, @Nullable String parameter) {
    return RequestBody.tree(
        Requests.post(body, "text/xml" + (parameter == null ? "" : "; charset=" + parameter)));
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false, ,",
    "UTF-8, true, ISO-8859-1, ISO-8859-1",
    "UTF-8, false, utf-16,",
    "UTF-8, false, ISO-8859-1, utf-8",
    "UTF-16LE, true, UTF-16,",
    "UTF-16BE, true, ,",
    "UTF-16LE, false, UTF-16, utf-16",
    "UTF-16BE, false, ,",
    "UTF-16LE, true, UTF-8, utf-8",
    "UTF-32LE, true, ,",
    "UTF-32BE, false, ,",
    "ISO-8859-1, false, ISO-8859-1,",
    "ISO-8859-1, false, , latin1",
    "ISO-8859-1, false, UTF-8, latin1",
    "windows-1252, false, windows-1252, latin1"
  })
  void lettersSurvive(
      String encoding, boolean marked, @Nullable String declared, @Nullable String parameter) {
    assertThat(read(body(encoding, marked, declared), parameter).at("/name/0/text").asText())
        .isEqualTo(NAME);
  }

  @ParameterizedTest
  @CsvSource({
    "ISO-8859-1, , , is not UTF-8", "ISO-8859-1, UTF-8, , is not UTF-8",
        "ISO-8859-1, US-ASCII, , not valid US-ASCII",
    "UTF-8, ISO-8859-1, , looks like UTF-8", "UTF-8, , ISO-8859-1, looks like UTF-8",
        "UTF-8, klingon, , klingon",
    "ISO-8859-1, ISO-8859-1, ISO-8859-5, in both"
  })
  void whatCouldBeMisreadIsRefused(
      String encoding, @Nullable String declared, @Nullable String parameter, String text) {
    assertRefused(body(encoding, false, declared), parameter, text);
  }

  @Test
  void brokenUtf16IsRefused() {
    byte[] body = body("UTF-16LE", true, null);
    assertRefused(Arrays.copyOf(body, body.length - 1), null, "not valid UTF-16");
  }

  private static void assertRefused(byte[] body, @Nullable String parameter, String text) {
    assertThatThrownBy(() -> read(body, parameter))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.issues().get(0).text()).contains(text));
  }
}
