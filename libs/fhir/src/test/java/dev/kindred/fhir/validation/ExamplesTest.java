package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExamplesTest {
  @Test
  void hl7sExamplesAreValid() throws IOException {
    Path folder = Path.of(System.getProperty("kindred.shared", "absent"), "examples", "r5");
    assumeTrue(Files.isDirectory(folder), "the public test files are absent");
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.toList())
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(
                          Samples.VALIDATOR.validate(
                              (ObjectNode) JsonReader.read(Files.readAllBytes(file))))
                      .isEmpty());
    }
  }

  @Test
  void theManualsExampleGivesTheErrorsThatItShows() throws IOException {
    String[] blocks =
        Files.readString(Path.of(System.getProperty("kindred.root"), "docs/use/validation.md"))
            .split("```\\w*\n", -1);

    assertThat(Samples.VALIDATOR.validate((ObjectNode) JsonReader.read(blocks[1])))
        .extracting(Issue::text)
        .isEqualTo(blocks[3].lines().toList());
  }
}
