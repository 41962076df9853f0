package dev.kindred.fhir.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CrossVersionRulesTest {
  private static final String FMH = "FamilyMemberHistory";

  static Stream<Arguments> faults() {
    String actor = "{'url':'actor','valueReference':{'display':'A'}}";
    return Stream.of(
        Arguments.of(
            "'<5.0>FamilyMemberHistory.nothing','valueString':'a'", "allowed: an element of R5"),
        Arguments.of(
            "'<4.0>FamilyMemberHistory.name','valueString':'a'",
            "allowed: the element FamilyMemberHistory.name itself"),
        Arguments.of(
            "'<5.0>FamilyMemberHistory.participant','valueString':'a'",
            "allowed: a sub-extension for each child"),
        Arguments.of(
            "'<5.0>FamilyMemberHistory.participant','extension':[{'url':'function','valueCodeableConcept':{'text':'a'}}]",
            "found no part \"actor\""),
        Arguments.of(
            "'<5.0>FamilyMemberHistory.participant','extension':[" + actor + "," + actor + "]",
            "once too often"),
        Arguments.of(
            "'<5.0>FamilyMemberHistory.participant','extension':["
                + actor
                + ",{'url':'role','valueString':'a'}]",
            "found the part \"role\"; allowed: function, actor"),
        Arguments.of(
            "'<3.0>FamilyMemberHistory.gender','valueCode':'f'",
            "allowed: male, female, other, unknown"),
        Arguments.of(
            "'<3.0>FamilyMemberHistory.date','valueString':'today'",
            "found \"today\"; allowed: dateTime"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultIsNamed(String extension, String text) {
    ObjectNode r4 = Sketches.record(FMH, "'extension':[{'url':" + extension + "}]");

    assertThat(Sketches.crossVersionIssues(r4, Release.R4))
        .singleElement()
        .matches(Issue::isError)
        .satisfies(issue -> assertThat(issue.text()).contains(text));
  }

  @Test
  void aModifierInAPlainExtensionDrawsAWarning() {
    ObjectNode r4 =
        Sketches.record(
            FMH, "'extension':[{'url':'<3.0>FamilyMemberHistory.notDone','valueBoolean':true}]");

    assertThat(Sketches.crossVersionIssues(r4, Release.R4))
        .singleElement()
        .matches(issue -> !issue.isError() && issue.text().contains("modifierExtension"));
  }

  @Test
  void anExtensionThatWouldMakeInvalidR5IsRefused() {
    assertRefused(
        Sketches.record(
            FMH,
            "'extension':[{'url':'<5.0>FamilyMemberHistory.participant','extension':["
                + "{'url':'actor','valueReference':{'reference':'Location/1'}}]}]"),
        "a valid value of FamilyMemberHistory.participant in R5");
  }

  @Test
  void aContainedResourceThatIsNotValidR5IsRefusedByName() {
    assertRefused(
        Sketches.record(
            "List",
            "'source':{'reference':'#d'},'contained':[{'resourceType':'Device','id':'d','distinctIdentifier':'1'}]"),
        "List.contained[0]: found a contained Device with id \"d\", which is not valid R5");
  }

  private static void assertRefused(ObjectNode r4, String text) {
    assertThat(Conversion.errors(r4, Release.R4)).isEmpty();
    assertThatThrownBy(() -> Conversion.convert(r4, Release.R4, Release.R5))
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> {
              assertThat(refusal.status()).isEqualTo(400);
              assertThat(refusal.issues().get(0).text()).contains(text);
            });
  }
}
