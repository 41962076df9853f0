package dev.kindred.fhir.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.FamilyHistoryConversion;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.xml.XmlReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExampleConversionTest {
  @ParameterizedTest
  @CsvSource({
    "r5, R5",
    "xml/r5, R5",
    "r4b, R4B",
    "r4, R4",
    "xml/r4, R4",
    "stu3, STU3",
    "dstu2, DSTU2",
    "0.5.0, DRAFT_0_5",
    "0.4.0, DRAFT_0_4",
    "dstu1, DSTU1"
  })
  void hl7sExamplesAreValidInEveryReleaseAndComeBack(String name, Release home) throws IOException {
    Path folder = Path.of(System.getProperty("kindred.shared", "absent"), "examples", name);
    assumeTrue(Files.isDirectory(folder), "the public test files are absent");
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.filter(Files::isRegularFile))
          .isNotEmpty()
          .allSatisfy(file -> check(read(file, home), home));
    }
  }

  private static ObjectNode read(Path file, Release release) throws IOException {
    byte[] text = Files.readAllBytes(file);
    return (ObjectNode)
        (file.toString().endsWith(".xml")
            ? XmlReader.read(text, Definitions.of(release)).orRefusal()
            : JsonReader.read(text));
  }

  private static void check(ObjectNode example, Release home) {
    ObjectNode untouched = example.deepCopy();
    ObjectNode r5 = FamilyHistoryConversion.convert(example, home, Release.R5);
    for (Release other : Release.values()) {
      ObjectNode view = Conversion.convert(r5, Release.R5, other);
      assertThat(Conversion.errors(view, other)).as("in %s", other).isEmpty();
      assertThat(Sketches.crossVersionIssues(view, other)).as("in %s", other).isEmpty();
      assertThat(Conversion.convert(view, other, Release.R5)).as("by %s", other).isEqualTo(r5);
    }
    assertThat(example).isEqualTo(untouched);
    assertThat(levelled(FamilyHistoryConversion.convert(r5, Release.R5, home)))
        .isEqualTo(levelled(example));
  }

  /** A div gains its namespace, and one example's contained Organization breaks STU3's dom-1. */
  private static JsonNode levelled(ObjectNode resource) {
    ObjectNode copy = resource.deepCopy();
    for (JsonNode inner : copy.path("contained")) {
      if (inner.path("id").asText().equals("org3141")) {
        ((ObjectNode) inner).remove(List.of("text", "extension"));
      }
    }
    return JsonReader.read(
        Json.text(copy).replace(" xmlns=\\\"http://www.w3.org/1999/xhtml\\\"", ""));
  }
}
