package dev.kindred.fhir.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredBodyTest {
  private static final VersionStamp STAMP =
      new VersionStamp(StoredType.PATIENT, "p", 3, Instant.parse("2024-01-02T03:04:05Z"));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"resourceType":"Patient"}                                    | }}
      {"id":"x","meta":{"versionId":"9"},"active":true}             | },"active":true}
      {"active":true,"meta":{"lastUpdated":"2001","source":"urn:a"}} | ,"source":"urn:a"},"active":true}
      {"meta":{"source":"urn:a"}}                                   | ,"source":"urn:a"}}
      """)
  void theServerAddsOnlyIdVersionAndTime(String sent, String rest) {
    byte[] stored = StoredBody.of((ObjectNode) JsonReader.read(sent));
    assertThat(new String(StoredBody.resource(STAMP, stored, Release.R5), UTF_8))
        .isEqualTo(
            "{\"resourceType\":\"Patient\",\"id\":\"p\",\"meta\":{\"versionId\":\"3\",\"lastUpdated\":\"2024-01-02T03:04:05.000Z\""
                + rest);
  }
}
