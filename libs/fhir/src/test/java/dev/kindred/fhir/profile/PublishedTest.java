package dev.kindred.fhir.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.fhir.xml.XmlReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** HL7's validator cases, and publishers' definitions with their own examples. */
class PublishedTest {
  /** HL7's validator refuses an extension that it cannot find; Kindred keeps it. */
  private static final Set<String> UNKNOWN_EXTENSION = Set.of("pat-dob-ext.json");

  private static Path examples(String folder) {
    Path path = Path.of(System.getProperty("kindred.shared", "absent"), "examples", folder);
    assumeTrue(Files.isDirectory(path), "the public test files are absent");
    return path;
  }

  private static ParsedResource read(Path file, Release release) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    return file.toString().endsWith(".xml")
        ? XmlReader.read(bytes, Definitions.of(release))
        : new ParsedResource(JsonReader.read(bytes), List.of());
  }

  @TestFactory
  Stream<DynamicTest> hl7sCasesGetTheirRecordedVerdicts() throws IOException {
    Path folder = examples("validation");
    return Files.readAllLines(folder.resolve("CASES.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(
            row ->
                dynamicTest(
                    row[0] + " in " + row[2],
                    () -> {
                      List<Issue> errors =
                          issuesOfCase(folder, row).stream().filter(Issue::isError).toList();
                      assertThat(errors.isEmpty())
                          .as("%s %s: %s", row[0], row[2], errors)
                          .isEqualTo(row[5].equals("valid") || UNKNOWN_EXTENSION.contains(row[0]));
                    }));
  }

  private static List<Issue> issuesOfCase(Path folder, String[] row) throws IOException {
    Release release = Release.valueOf(row[2].toUpperCase(Locale.ROOT));
    List<CanonicalResource> definitions = new ArrayList<>();
    for (String name : (row[3] + " " + row[4]).strip().split(" ", -1)) {
      if (!name.isEmpty()) {
        definitions.add(CanonicalResource.of(read(folder.resolve(name), release).tree(), release));
      }
    }
    DefinitionRegistry registry = DefinitionRegistry.hl7().with(definitions);
    definitions.forEach(
        one ->
            assertThat(registry.compile(one.json(), release))
                .as(one.url())
                .noneMatch(Issue::isError));
    List<String> named =
        row[4].isEmpty() ? List.of() : List.of(definitions.get(definitions.size() - 1).url());
    try {
      ObjectNode resource = (ObjectNode) read(folder.resolve(row[0]), release).orRefusal();
      return new ProfileValidator(registry, ReleaseViews.NONE)
          .check(resource, release, named)
          .issues(Severity.ERROR);
    } catch (Refusal unreadable) {
      return unreadable.issues();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"aehrc", "il-core", "nictiz"})
  void publishersDefinitionsLoadAndPassTheirOwnExamples(String publisher) throws IOException {
    List<CanonicalResource> definitions = new ArrayList<>();
    List<ObjectNode> records = new ArrayList<>();
    try (Stream<Path> files = Files.list(examples("profiles").resolve(publisher))) {
      for (Path file : files.toList()) {
        ObjectNode resource = (ObjectNode) read(file, Release.R4).orRefusal();
        if (resource
            .path("resourceType")
            .asText()
            .matches("StructureDefinition|ValueSet|CodeSystem")) {
          definitions.add(CanonicalResource.of(resource, Release.R4));
        } else {
          records.add(resource);
        }
      }
    }
    DefinitionRegistry registry = DefinitionRegistry.hl7().with(definitions);
    assertThat(definitions)
        .filteredOn(one -> one.type().equals(DefinitionRegistry.STRUCTURE))
        .isNotEmpty()
        .allSatisfy(
            one ->
                assertThat(registry.compile(one.json(), Release.R4))
                    .allMatch(issue -> !issue.isError() && issue.type() == IssueType.NOT_FOUND));
    for (ObjectNode record : records) {
      assertThat(
              new ProfileValidator(registry, ReleaseViews.NONE)
                  .check(record, Release.R4, List.of())
                  .issues(Severity.WARNING))
          .as(record.path("id").asText())
          .noneMatch(Issue::isError);
    }
  }

  @Test
  void theBuiltInDefinitionsHaveNoRuleThatCannotRun() {
    DefinitionRegistry registry = DefinitionRegistry.builtIn();
    assertThat(registry.definitions())
        .filteredOn(one -> one.type().equals(DefinitionRegistry.STRUCTURE))
        .isNotEmpty()
        .allSatisfy(
            one ->
                assertThat(registry.compile(one.json(), one.release()))
                    .allMatch(issue -> !issue.isError() && issue.type() == IssueType.NOT_FOUND));
  }
}
