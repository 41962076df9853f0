package dev.kindred.fhir.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class XmlExamplesTest {
  private static final Path EXAMPLES =
      Path.of(System.getProperty("kindred.shared", "absent"), "examples");

  @BeforeEach
  void requireExamples() {
    assumeTrue(Files.isDirectory(EXAMPLES), "the public test files are absent");
  }

  @Test
  void hl7sXmlExamplesEqualTheirJsonTwins() throws IOException {
    assertThat(files("xml/r5"))
        .isNotEmpty()
        .allSatisfy(
            file -> {
              ObjectNode xml = (ObjectNode) Documents.read(Files.readAllBytes(file));
              assertThat(Documents.VALIDATOR.validate(xml)).isEmpty();
              Path twin =
                  EXAMPLES.resolve(
                      "r5/"
                          + xml.path("resourceType").asText()
                          + "-"
                          + xml.path("id").asText()
                          + ".json");
              ObjectNode json = (ObjectNode) JsonReader.read(Files.readAllBytes(twin));
              List<String> generated = List.of("text", "meta");
              assertThat(xml.remove(generated)).isEqualTo(json.remove(generated));
            });
  }

  @Test
  void hl7sJsonExamplesComeBackTheSame() throws IOException {
    assertThat(files("r5"))
        .isNotEmpty()
        .allSatisfy(
            file -> {
              JsonNode json = JsonReader.read(Files.readAllBytes(file));
              assertThat(Documents.read(Documents.write(json, true))).isEqualTo(json);
            });
  }

  @Test
  void hl7sValidatorCasesGetTheirVerdicts() throws IOException {
    // The columns: file, type, release, definitions to load, profile, verdict.
    assertThat(
            Files.readAllLines(EXAMPLES.resolve("validation/CASES.tsv")).stream()
                .map(line -> line.split("\t", -1))
                .filter(
                    row ->
                        row[0].endsWith(".xml")
                            && row[2].equals("r5")
                            && (row[3] + row[4]).isEmpty()))
        .isNotEmpty()
        .allSatisfy(
            row -> {
              List<Issue> errors =
                  Documents.errors(
                      Files.readString(EXAMPLES.resolve("validation").resolve(row[0])));
              assertThat(errors.isEmpty() ? "valid" : "invalid")
                  .as("%s: %s", row[0], errors)
                  .isEqualTo(row[5]);
            });
  }

  private static List<Path> files(String folder) throws IOException {
    try (Stream<Path> files = Files.list(EXAMPLES.resolve(folder))) {
      return files.toList();
    }
  }
}
