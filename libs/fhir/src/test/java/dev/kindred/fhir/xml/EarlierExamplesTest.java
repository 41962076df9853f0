package dev.kindred.fhir.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.narrative.Xhtml;
import dev.kindred.fhir.validation.Validator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EarlierExamplesTest {
  @ParameterizedTest
  @CsvSource({
    "r4b, R4B",
    "r4, R4",
    "xml/r4, R4",
    "stu3, STU3",
    "dstu2, DSTU2",
    "0.5.0, DRAFT_0_5",
    "0.4.0, DRAFT_0_4",
    "dstu1, DSTU1"
  })
  void hl7sExamplesAreValidAndSurviveXml(String name, Release release) throws IOException {
    Path folder = Path.of(System.getProperty("kindred.shared", "absent"), "examples", name);
    assumeTrue(Files.isDirectory(folder), "the public test files are absent");
    Definitions definitions = Definitions.of(release);
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.filter(Files::isRegularFile))
          .isNotEmpty()
          .allSatisfy(
              file -> {
                byte[] text = Files.readAllBytes(file);
                JsonNode tree =
                    file.toString().endsWith(".xml")
                        ? XmlReader.read(text, definitions).orRefusal()
                        : JsonReader.read(text);
                assertThat(Validator.of(release).validate((ObjectNode) tree)).isEmpty();

                byte[] xml = XmlWriter.bytes(tree, definitions, true);
                for (JsonNode narrative : tree.findParents("div")) {
                  String div = narrative.path("div").asText();
                  ((ObjectNode) narrative).put("div", Xhtml.withNamespace(div));
                }
                assertThat(XmlReader.read(xml, definitions).orRefusal()).isEqualTo(tree);
              });
    }
  }
}
