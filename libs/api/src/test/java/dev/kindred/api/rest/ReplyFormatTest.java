package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.xml.XmlWriter;
import java.util.Arrays;
import java.util.Collections;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyFormatTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '' | | JSON
          '' | */* | JSON
          '' | application/* | JSON
          '' | application/fhir+xml; charset=utf-8; fhirVersion=5.0 | XML
          '' | Application/XML+FHIR | XML
          '' | text/xml, */* | XML
          '' | application/fhir+xml;q=0.5, */* | JSON
          '' | application/fhir+json;q=0.5, application/fhir+xml;q=0.6 | XML
          '' | application/fhir+xml, application/fhir+json | JSON
          '' | application/fhir+json;q=0, */* | XML
          '' | application/fhir+json;fhirVersion=4.0, application/xml;q=0.1 | XML
          '' | text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8 | JSON
          '' | text/html, application/xml | XML
          '' | text/html, image/gif, *; q=.2, */*; q=.2 | JSON
          _format=xml | application/fhir+json | XML
          _format=application/fhir+xml | | XML
          _format=json | application/fhir+xml | JSON
          """)
  void theClientGetsWhatItPrefers(String query, @Nullable String accept, Format format) {
    assertThat(ReplyFormat.of(Query.parse(query), accept, Releases.DEFAULT).format())
        .isEqualTo(format);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"text/turtle", "application/fhir+xml;q=0", "application/fhir+xml;fhirVersion=4.0"})
  void anyOtherWishIsRefused(String accept) {
    assertThatThrownBy(() -> ReplyFormat.of(Query.EMPTY, accept, Releases.DEFAULT))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.status()).isEqualTo(406));
  }

  @Test
  void aRecordThatIndentingWouldSwellStaysCompact() {
    String open = "{\"url\":\"a\",\"extension\":[";
    String leaves =
        String.join(",", Collections.nCopies(40_000, "{\"url\":\"a\",\"valueCode\":\"b\"}"));
    FhirReply deep =
        FhirReply.of(
            200,
            ("{\"resourceType\":\"Patient\",\"extension\":["
                    + open.repeat(45)
                    + leaves
                    + "]}".repeat(46))
                .getBytes(UTF_8));
    FhirReply small = FhirReply.of(200, Json.resource("Patient").put("id", "1"));
    for (Format format : Format.values()) {
      ReplyFormat pretty = new ReplyFormat(format, true, Releases.DEFAULT);
      assertThat(pretty.render(deep).body().length)
          .isEqualTo(new ReplyFormat(format, false, Releases.DEFAULT).render(deep).body().length);
      assertThat(new String(pretty.render(small).body(), UTF_8)).contains("\n  ");
    }
  }

  @Test
  void aLargeBundleIsRenderedEntryByEntryToTheSameText() {
    ObjectNode bundle = Json.resource("Bundle");
    for (int i = 0; i < 300; i++) {
      ObjectNode patient = Json.resource("Patient").put("id", "p" + i);
      patient.putArray("name").addObject().put("text", "é}\"".repeat(1000));
      bundle
          .withArrayProperty("entry")
          .addObject()
          .put("fullUrl", "urn:é" + i)
          .set("resource", patient);
    }
    FhirReply reply = FhirReply.of(200, bundle);
    assertThat(JsonReader.readOutline(reply.body()).at("/entry/0/resource").isPojo()).isTrue();
    assertThat(
            Arrays.mismatch(
                new ReplyFormat(Format.JSON, true, Releases.DEFAULT).render(reply).body(),
                Json.indentedBytes(bundle)))
        .isEqualTo(-1);
    assertThat(
            Arrays.mismatch(
                new ReplyFormat(Format.XML, false, Releases.DEFAULT).render(reply).body(),
                XmlWriter.bytes(bundle, Definitions.r5(), false)))
        .isEqualTo(-1);
  }
}
