package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What each generated client must do. Both have the same two programs, under {@code clients}. */
abstract class GeneratedClientContract {
  private final FhirClient fhir = Stacks.shared().fhir();

  abstract List<String> journey();

  abstract List<String> writeBack();

  @Test
  void createsSearchesPagesUpdatesAndReadsAnError() {
    String id = Records.newId();

    run(journey(), List.of(id));

    List<JsonNode> sisters =
        fhir.get("FamilyMemberHistory?encounter=" + id + "&participant=Practitioner/" + id)
            .matches();
    assertThat(sisters)
        .allMatch(sister -> sister.at("/procedure/0/performedAge/value").asText().equals("46.5"))
        .map(sister -> sister.path("name").asText())
        .containsExactly("Renamed", "Patched", "Sister 2", "Sister 3", "Sister 4");
    assertThat(sisters.toString()).doesNotContain("[]", "null");
  }

  @Test
  void losesNothingOfAwkwardRecords() {
    assertComeBackEqual(AwkwardRecords.of(Records.newPatient()));
  }

  @Test
  void losesNothingOfHl7sExamples() throws IOException {
    List<ObjectNode> examples = new ArrayList<>();
    try (Stream<Path> files = Files.list(Checkout.shared("examples/r5"))) {
      for (Path file : files.toList()) {
        examples.add(JsonReader.readTrusted(Files.readAllBytes(file)));
      }
    }

    assertComeBackEqual(examples);
  }

  private void assertComeBackEqual(List<ObjectNode> records) {
    List<String> paths = records.stream().map(fhir::create).map(Records::path).toList();
    assertThat(paths).isNotEmpty();

    run(writeBack(), paths);

    for (int i = 0; i < paths.size(); i++) {
      for (String version : List.of("/_history/2", "/_history/3")) {
        assertThat(Records.content(fhir.get(paths.get(i) + version).expect(200).json()))
            .isEqualTo(Records.content(records.get(i)));
      }
    }
  }

  private void run(List<String> program, List<String> arguments) {
    Tools.runWithToken(
            Stream.of(program, List.of(fhir.origin()), arguments).flatMap(List::stream).toList())
        .expectSuccess();
  }
}
