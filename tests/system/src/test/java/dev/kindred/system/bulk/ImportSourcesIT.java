package dev.kindred.system.bulk;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.deletion;
import static dev.kindred.system.bulk.BulkClient.ndjson;
import static dev.kindred.system.bulk.BulkClient.version;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An import replaces only what its own source wrote. */
class ImportSourcesIT {
  private static final String A = "source=https://a.example/fhir";
  private static final String B = "source=urn:oid:2.999.2";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final BulkClient bulk = new BulkClient(fhir);
  private final String id = Records.newId();
  private final String path = "Patient/" + id;

  @ParameterizedTest
  @CsvSource({"'', ''", "'', " + A, A + ", ''", A + ", " + B})
  void anotherImportsPatientIsNeitherReplacedNorDeleted(String first, String second) {
    load(first, named("Alice", 1)).expect(200);

    load(second, named("Bob", 2)).expectRefusal(400, path, "same source=URI");
    assertThat(load(second, deletion(path, 2)).errors())
        .map(issue -> issue.path("code").asText())
        .containsExactly("conflict");

    assertThat(fhir.get(path).expect(200).json()).isEqualTo(named("Alice", 1));
    assertThat(fhir.get(path + "/_history").entries()).hasSize(1);
  }

  @Test
  void aSourceGoesOnReplacingItsOwnUntilSomeoneEditsHere() {
    load(A, named("Alice", 1)).expect(200);
    assertThat(counts(load(A, named("Alice", 1), named("Alicia", 2))))
        .endsWith("1 stored, 1 unchanged, 0 refused");
    ObjectNode edited = fhir.asPatient(path).put(named("Ali", 2)).expect(200).json();

    load(A, named("Alicia", 4)).expectRefusal(400, "an edit made here");
    assertThat(fhir.get(path).json()).isEqualTo(edited);

    fhir.delete(path).expect(204);
    load(A, named("Alicia", 5)).expect(400);
    fhir.get(path).expect(410);
  }

  @Test
  void anotherSourceAddsNothingToAHistory() {
    load(A, named("Alice", 3)).expect(200);

    load(B, named("Bob", 1)).expectRefusal(400, "another record's");
    load(A, named("Alice", 2)).expect(200);

    assertThat(fhir.get(path + "/_history").text()).doesNotContain("Bob");
  }

  @Test
  void oneImportReplacesItsOwnAcrossBatches() {
    List<JsonNode> lines = new ArrayList<>(List.of(named("Alice", 1)));
    IntStream.range(0, 1000)
        .forEach(i -> lines.add(version(Records.relatedPerson(path), Records.newId(), 1)));
    lines.add(named("Alicia", 2));

    assertThat(load("", lines.toArray(JsonNode[]::new)).expect(200).errors()).isEmpty();
    assertThat(fhir.get(path).json()).isEqualTo(named("Alicia", 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"source=", "source=hospital", "source=import 1", A + "&" + B})
  void aSourceIsOneUri(String query) {
    bulk.load("?" + query, ndjson(List.of(named("Alice", 1)))).expectRefusal(400, "source");
    fhir.get(path).expect(404);
  }

  private ObjectNode named(String name, int version) {
    return version(Records.of("Patient", path, "'name':[{'text':'" + name + "'}]"), id, version);
  }

  /** Imports after a dry run, which must foretell the result. */
  private Reply load(String source, JsonNode... lines) {
    byte[] body = ndjson(List.of(lines));
    Reply dry = bulk.load("?dryRun=true&" + source, body);
    Reply real = bulk.load("?" + source, body);
    assertThat(counts(dry)).endsWith(counts(real));
    assertThat(dry.errors()).isEqualTo(real.errors());
    return real;
  }
}
