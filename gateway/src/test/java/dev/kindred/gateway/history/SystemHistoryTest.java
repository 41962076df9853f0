package dev.kindred.gateway.history;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The history of all types, merged from both services. */
@QuarkusTest
class SystemHistoryTest {
  private final FhirClient fhir = UnderTest.fhir();

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 50})
  void everyVersionComesOnceNewestFirst(int count) {
    List<ObjectNode> records =
        Records.TYPES.stream().map(type -> fhir.create(Records.minimal(type))).toList();
    records.forEach(record -> fhir.put(record).expect(200));
    records.forEach(record -> fhir.delete(Records.path(record)).expect(204));
    Instant start = Records.lastUpdated(records.get(0));
    String history = "_history?_count=" + count + "&_since=" + start;

    List<JsonNode> entries = entries(history, records);

    assertThat(entries)
        .map(entry -> entry.path("fullUrl").asText() + entry.at("/response/etag").asText())
        .hasSize(3 * records.size())
        .doesNotHaveDuplicates();
    assertThat(entries)
        .map(entry -> Instant.parse(entry.at("/response/lastModified").asText()))
        .isSortedAccordingTo(Comparator.reverseOrder())
        .endsWith(start);
    assertThat(entries).filteredOn(entry -> !entry.has("resource")).hasSize(records.size());
    assertThat(entries(history + "&_type=List,Patient", records)).hasSize(6);
  }

  /** Other tests may have imported versions that are dated in the future. */
  private List<JsonNode> entries(String history, List<ObjectNode> records) {
    List<String> urls =
        records.stream().map(record -> fhir.base() + "/" + Records.path(record)).toList();
    return fhir.pages(history).stream()
        .flatMap(page -> page.entries().stream())
        .filter(entry -> urls.contains(entry.path("fullUrl").asText()))
        .toList();
  }
}
