package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Constraint;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class RulesTest {
  @ParameterizedTest(name = "{0}: {1}")
  @CsvFileSource(resources = "one-fault.txt", delimiterString = " | ", quoteCharacter = '~')
  void oneFaultGivesOneIssue(String type, String members, String path, String code, String text) {
    Samples.assertFault(Samples.record(type, members), path.replace("$", type), code, text);
  }

  @ParameterizedTest(name = "{0}: {1}")
  @CsvFileSource(resources = "valid.txt", delimiterString = " | ", quoteCharacter = '~')
  void nearMissesAreValid(String type, String members) {
    assertThat(Samples.VALIDATOR.validate(Samples.record(type, members))).isEmpty();
  }

  @Test
  void allFaultsComeAtOnce() {
    ObjectNode record =
        Samples.record(
            "FamilyMemberHistory",
            "'status':'done','bornDate':'2015-02-30','ageString':'9','condition':[{'onsetString':'x'}]");

    assertThat(Samples.VALIDATOR.validate(record))
        .extracting(Issue::text)
        .containsExactly(
            "FamilyMemberHistory.status: found \"done\"; allowed: partial, completed, entered-in-error, health-unknown",
            "FamilyMemberHistory.bornDate: found \"2015-02-30\"; allowed: a real date as YYYY, YYYY-MM or YYYY-MM-DD",
            "FamilyMemberHistory.condition[0].code: found nothing, but the element is required; allowed: a value of type CodeableConcept (Condition suffered by relation)",
            "FamilyMemberHistory: fhs-1: found bornDate \"2015-02-30\", ageString \"9\"; rule: Can have age[x] or born[x], but not both");
  }

  @Test
  void misspeltRequiredElementIsOneIssue() {
    ObjectNode record = Samples.record("FamilyMemberHistory", "");
    record.set("stauts", record.remove("status"));

    Samples.assertFault(
        record,
        "FamilyMemberHistory.stauts",
        "structure",
        "did you mean \"status\", which is required?");
  }

  @Test
  void valueSetThatIsNotLoadedWarnsOnce() {
    String sampled =
        "{'url':'u:x','valueSampledData':{'origin':{'value':1},'interval':1,'intervalUnit':'ms','dimensions':1}}";

    assertThat(
            Samples.VALIDATOR.validate(
                Samples.record("Patient", "'extension':[" + sampled + "," + sampled + "]")))
        .singleElement()
        .matches(
            issue -> issue.severity() == Severity.WARNING && issue.text().contains("not checked"));
  }

  @Test
  void everyInvariantOfEveryTypeCompiles() {
    Definitions definitions = Definitions.r5();
    Set<Constraint> constraints = new HashSet<>();
    Set<Structure> seen = new HashSet<>();
    Deque<Structure> pending = new ArrayDeque<>();
    definitions.types().forEach(type -> pending.add(definitions.structure(type.name())));
    while (!pending.isEmpty()) {
      Structure structure = pending.remove();
      if (seen.add(structure)) {
        constraints.addAll(structure.root().constraints());
        for (String name : structure.propertyNames()) {
          constraints.addAll(structure.property(name).element().constraints());
          pending.add(structure.property(name).content());
        }
      }
    }

    assertThat(new Invariants(definitions).compile(constraints)).hasSizeGreaterThan(270);
    // Keys are not unique in R5, but those that are replaced by key must be.
    assertThat(constraints.stream().map(Constraint::key))
        .containsOnlyOnce(
            "dom-3",
            "ref-1",
            "txt-1",
            "txt-2",
            "ext-1",
            "per-1",
            "rng-2",
            "ratrng-2",
            "bdl-14",
            "bdl-16",
            "eld-11",
            "opd-3");
  }
}
