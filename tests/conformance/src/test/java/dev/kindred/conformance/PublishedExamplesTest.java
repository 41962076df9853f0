package dev.kindred.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.profile.CanonicalResource;
import dev.kindred.fhir.profile.DefinitionRegistry;
import dev.kindred.fhir.profile.ProfileValidator;
import dev.kindred.fhir.profile.ReleaseViews;
import dev.kindred.fhir.xml.XmlReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples of the guides that the built-in profiles were transcribed from. */
class PublishedExamplesTest {
  private static Path sharedPath(String file) {
    Path path = Path.of(System.getProperty("kindred.shared", "absent"), file);
    assumeTrue(Files.exists(path), "the public test files are absent");
    return path;
  }

  private static String shared(String file) throws IOException {
    return new String(Files.readAllBytes(sharedPath(file)), UTF_8);
  }

  private static String example(String page, String start) throws IOException {
    return shared("specs/" + page + ".txt")
        .lines()
        .filter(line -> line.startsWith(start))
        .findFirst()
        .orElseThrow();
  }

  private static List<Issue> errors(JsonNode record, Release release, String... profiles) {
    return Case.KINDRED
        .check((ObjectNode) record, release, List.of(profiles))
        .issues(Severity.WARNING)
        .stream()
        .filter(Issue::isError)
        .toList();
  }

  /** The transcriptions must refuse exactly what the publishers' own files refuse. */
  @ParameterizedTest
  @CsvSource({"aehrc, r4-au", "il-core, r4-il-core", "nictiz, r4-koppeltaal"})
  void aPublishersDefinitionsGiveTheSameVerdicts(String publisher, String sample)
      throws IOException {
    List<CanonicalResource> definitions = new ArrayList<>();
    try (Stream<Path> files = Files.list(sharedPath("examples/profiles/" + publisher))) {
      for (Path file : files.toList()) {
        byte[] bytes = Files.readAllBytes(file);
        JsonNode json =
            file.toString().endsWith(".xml")
                ? XmlReader.read(bytes, Definitions.of(Release.R4)).orRefusal()
                : JsonReader.read(bytes);
        if (json.path("resourceType").asText().matches("StructureDefinition|ValueSet|CodeSystem")) {
          definitions.add(CanonicalResource.of(json, Release.R4));
        }
      }
    }
    ProfileValidator published =
        new ProfileValidator(DefinitionRegistry.builtIn().with(definitions), ReleaseViews.NONE);

    assertThat(definitions).isNotEmpty();
    assertThat(Rule.all())
        .filteredOn(rule -> rule.edited().sample().equals(sample))
        .isNotEmpty()
        .allSatisfy(
            rule ->
                assertThat(rule.edited().errors(published).isEmpty())
                    .as("%s: %s", rule, rule.edited().errors(published))
                    .isEqualTo(rule.severity() != Severity.ERROR));
  }

  @Test
  void theGuardianIsValid() throws IOException {
    byte[] xml = example("epflegebericht-guardian", "<RelatedPerson").getBytes(UTF_8);
    JsonNode guardian = XmlReader.read(xml, Definitions.of(Release.R4)).orRefusal();

    assertThat(errors(guardian, Release.R4, guardian.at("/meta/profile/0").asText())).isEmpty();
  }

  @Test
  void latviasExampleLacksOnlyItsCode() throws IOException {
    String line = example("latvia-related-person", "{ \"resourceType\"");

    assertThat(errors(JsonReader.read(line), Release.R5))
        .extracting(Issue::expression)
        .containsExactly("RelatedPerson.relationship[0].coding[0].code");
    assertThat(errors(JsonReader.read(line.replace("\"version\"", "\"code\"")), Release.R5))
        .isEmpty();
  }

  /** One has a misspelt system, and so matches no slice. */
  @Test
  void koppeltaalsRelationshipsPassWithoutANote() throws IOException {
    Case person = Case.valid("r4-koppeltaal");
    person
        .json()
        .setAll(
            (ObjectNode)
                JsonReader.read(example("koppeltaal-related-person", "{ \"relationship\"")));

    assertThat(person.issues(Case.KINDRED))
        .noneMatch(issue -> issue.isError() || issue.text().contains("relationship"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"aupc-familyHistory1", "mf-familyHistory2"})
  void theAustralianHistoriesAreValid(String id) throws IOException {
    JsonNode history =
        JsonReader.read(shared("examples/profiles/aehrc/FamilyMemberHistory-" + id + ".json"));

    assertThat(
            errors(
                history,
                Release.R4,
                "https://aehrc.com/fhir/StructureDefinition/AUPrimaryCareFamilyMemberHistory"))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Patient-patient-with-israeli-id",
        "Patient-patient-with-palestinian-id-and-parent-name",
        "RelatedPerson-example-related-person"
      })
  void theIsraeliRecordsAreValid(String name) throws IOException {
    assertThat(
            errors(
                JsonReader.read(shared("examples/profiles/il-core/" + name + ".json")), Release.R4))
        .isEmpty();
  }
}
