package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** HL7's own R5 examples are stored, read back and found by their patient. */
class SpecificationExamplesIT {
  @TestFactory
  Stream<DynamicTest> everyExampleIsKeptAndFound() throws IOException {
    try (Stream<Path> listing = Files.list(Checkout.shared("examples/r5"))) {
      List<Path> files = listing.sorted().toList();
      assertThat(files).isNotEmpty();
      return files.stream()
          .map(file -> DynamicTest.dynamicTest(file.getFileName().toString(), () -> check(file)));
    }
  }

  private static void check(Path file) throws IOException {
    FhirClient fhir = Stacks.shared().fhir();
    byte[] bytes = Files.readAllBytes(file);
    JsonNode example = JsonReader.read(bytes);
    String type = Records.type(example);

    fhir.send("PUT", Records.path(example), bytes).expect(201);
    String copy = Records.id(fhir.send("POST", type, bytes).expect(201).json());

    for (String id : List.of(Records.id(example), copy)) {
      assertThat(Records.content(fhir.get(type + "/" + id).expect(200).json()))
          .isEqualTo(Records.content(example));
    }
    String patient =
        example.at(type.equals("List") ? "/subject/0" : "/patient").path("reference").asText();
    if (!patient.isEmpty()) {
      assertThat(fhir.find(type + "?patient=" + patient)).contains(Records.id(example), copy);
      assertThat(fhir.find("?patient=" + patient)).contains(Records.id(example), copy);
    }
  }
}
