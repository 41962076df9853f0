package dev.kindred.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.profile.CanonicalResource;
import dev.kindred.fhir.profile.DefinitionRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BuiltInProfilesTest {
  @ParameterizedTest
  @MethodSource("dev.kindred.conformance.Case#allValid")
  void aValidRecordHasNoFault(Case valid) {
    assertThat(Rule.faults(valid, Case.KINDRED)).isEmpty();
    assertThat(Case.KINDRED.check(valid.json(), valid.release(), List.of()).unknown()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("dev.kindred.conformance.Rule#all")
  void aRuleHolds(Rule rule) {
    List<Issue> faults = Rule.faults(rule.edited(), Case.KINDRED);

    assertThat(rule.holds(faults))
        .withFailMessage(
            "%s, but found %s",
            rule, faults.stream().map(issue -> issue.severity() + " " + issue.text()).toList())
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "r4-smart-bear, smart-bear-relationship",
    "r4-au, clinical-condition-1",
    "r5-latvia, 1.3.6.1.4.1.38760.2.68",
    "r5-elga, hl7-at-patientidentifier"
  })
  void aValueSetThatIsNotLoadedGivesOneWarning(String sample, String valueSet) {
    assertThat(Case.valid(sample).issues(Case.KINDRED))
        .filteredOn(issue -> issue.text().contains(valueSet))
        .singleElement()
        .matches(
            issue -> issue.severity() == Severity.WARNING && issue.text().contains("not checked"));
  }

  @Test
  void theIndexDescribesEachFile() {
    assertThat(DefinitionRegistry.builtIn().definitions())
        .isNotEmpty()
        .allSatisfy(
            listed ->
                assertThat(CanonicalResource.of(listed.json(), listed.release()))
                    .extracting(
                        CanonicalResource::type, CanonicalResource::url, CanonicalResource::version)
                    .containsExactly(listed.type(), listed.url(), listed.version()));
  }

  @Test
  void eachDefinitionIsValidAndCompiles() {
    DefinitionRegistry registry = DefinitionRegistry.builtIn();
    List<String> errors = new ArrayList<>();
    for (CanonicalResource definition : registry.definitions()) {
      JsonNode json = definition.json();
      Stream.concat(
              Case.KINDRED
                  .check((ObjectNode) json, definition.release(), List.of())
                  .base()
                  .stream(),
              (definition.type().equals("StructureDefinition")
                      ? registry.compile(json, definition.release())
                      : registry.terminology(definition.release()).review(json))
                  .stream())
          .filter(Issue::isError)
          .forEach(issue -> errors.add(definition.url() + ": " + issue.text()));
    }

    assertThat(errors).isEmpty();
  }
}
