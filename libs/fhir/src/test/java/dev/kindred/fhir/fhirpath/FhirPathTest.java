package dev.kindred.fhir.fhirpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.TypeDefinition;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FhirPathTest {
  private static final Definitions R5 = Definitions.r5();
  private static final ObjectNode HISTORY =
      json(
          """
          {'resourceType':'FamilyMemberHistory','id':'h','meta':{'lastUpdated':'2020-01-01T00:00:00Z'},
           'text':{'status':'generated','div':'<div>no namespace</div>'},
           'contained':[{'resourceType':'Practitioner','id':'gp','name':[{'given':[null,'B'],
             '_given':[{'extension':[{'url':'u:x','valueCode':'masked'}]},null]}]}],
           'extension':[{'url':'u:visit','valueReference':{'reference':'Encounter/1'}}],
           'status':'completed','patient':{'reference':'Patient/1'},'bornDate':'1950-01-31',
           'participant':[{'actor':{'reference':'#gp'}},
             {'actor':{'reference':'https://h.example/fhir/Patient/2/_history/3'}},
             {'actor':{'type':'Device','display':'d'}},{'actor':{'reference':'urn:x:1'}}],
           'relationship':{'coding':[{'system':'http://terminology.hl7.org/CodeSystem/v3-RoleCode','code':'NMTH'}]},
           'condition':[{'code':{'text':'a'},'onsetAge':{'value':56.50,'system':'http://unitsofmeasure.org','code':'a'}},
             {'code':{'text':'b'},'onsetString':'young'}]}
          """);

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          FamilyMemberHistory.status => code "completed"
          Resource.id => id "h"
          Resource.meta.lastUpdated => instant "2020-01-01T00:00:00Z"
          Patient.id => ~~
          Patient.gender | FamilyMemberHistory.born | born => date "1950-01-31"
          Patient.gender.exists() | status => boolean false, code "completed"
          born is date => boolean true
          born is FHIR.date => boolean true
          born < @1960-01-01 => boolean true
          born + 1 day => date "1950-02-01"
          condition.first().is(BackboneElement) => boolean true
          condition.onset as string => string "young"
          condition.onset.ofType(Quantity).value => decimal 56.50
          condition.onset.ofType(Age) = 56.5 'a' => boolean true
          condition.onset.ofType(Age).system = %ucum => boolean true
          condition.where(onset is Age).code => CodeableConcept {"text":"a"}
          condition.exists() and relationship.exists() => boolean true
          condition.onset.ofType(Age) > 50 'a' and condition.onset.ofType(Age) <= 57 'a' => boolean true
          condition.onset.ofType(Age) < 600 'mo' => boolean false
          condition.onset.ofType(Age) < 700 'mo' => boolean true
          condition.onset.ofType(Age).toString() => string "56.50 'a'"
          (-1 < 1 + 1) and 2 * 2 >= -(3) and (1 > 2).not() and (-2 < -1) => boolean true
          (-1 > 0) or 0 < -1 => boolean false
          condition.count() => integer 2
          condition.code.isDistinct() => boolean true
          condition.select(1).distinct() => integer 1
          relationship.hasValue() => boolean false
          extension('u:visit').value => Reference {"reference":"Encounter/1"}
          contained.name.given => string missing, string "B"
          contained.name.given.extension('u:x').value => code "masked"
          patient.where(resolve() is Patient).reference => string "Patient/1"
          patient.where(resolve() is Group) => ~~
          participant.actor.resolve().ofType(Practitioner).name.count() => integer 1
          participant.actor.resolve().ofType(Patient).id => id "2"
          participant.actor.where(resolve() is Device).display => string "d"
          participant.actor.resolve().count() => integer 3
          relationship.memberOf('http://terminology.hl7.org/ValueSet/v3-FamilyMember') => boolean true
          status.memberOf('http://hl7.org/fhir/ValueSet/list-status') => boolean false
          status.memberOf('urn:not:loaded') => ~~
          text.`div`.htmlChecks() => boolean false
          """)
  void evaluates(String expression, String expected) {
    assertThat(show(FhirPath.compile(expression, R5).evaluate(HISTORY, FhirPath.ampleBudget())))
        .isEqualTo(expected);
    assertThat(show(FhirPath.compileCustom(expression, R5).evaluate(HISTORY, Budget.ofRequest())))
        .isEqualTo(expected);
  }

  @Test
  void focusKnowsItsResources() {
    TypedValue name =
        FhirPath.compile("contained.name", R5).evaluate(HISTORY, FhirPath.ampleBudget()).get(0);

    assertThat(
            show(
                FhirPath.compile("given.count() | %resource.id | %rootResource.id", R5)
                    .evaluate(HISTORY, name, FhirPath.ampleBudget())))
        .isEqualTo("integer 2, id \"gp\", id \"h\"");
  }

  @Test
  void codeHasTheSystemOfItsBinding() {
    assertThat(
            FhirPath.compile("status | relationship.coding.code", R5)
                .evaluate(HISTORY, FhirPath.ampleBudget()))
        .extracting(TypedValue::implicitSystem)
        .containsExactly("http://hl7.org/fhir/history-status", null);
  }

  @ParameterizedTest
  @CsvSource({
    "name.where(, is not valid FHIRPath",
    "name.frob(), frob is not a valid function",
    "born.ofType(Daet), Daet\" is not a FHIR type",
    "condition.single(), cannot be evaluated",
    "status > 1, Unable to compare values of type code and integer",
    "%nothing, unknown variable"
  })
  void failureIsExplained(String expression, String message) {
    assertThatThrownBy(
            () -> FhirPath.compile(expression, R5).evaluate(HISTORY, FhirPath.ampleBudget()))
        .isInstanceOf(FhirPathException.class)
        .hasMessageContaining(message);
  }

  @Test
  void everySearchParameterCompilesAndRuns() {
    int found = 0;
    for (TypeDefinition type : R5.types()) {
      for (ObjectNode parameter : R5.searchParameters(type.name())) {
        if (parameter.has("expression")) {
          found +=
              FhirPath.compile(parameter.path("expression").asText(), R5)
                  .evaluate(HISTORY, FhirPath.ampleBudget())
                  .size();
        }
      }
    }
    assertThat(found).isPositive();
  }

  @Test
  void threadsShareOneExpression() {
    FhirPath path = FhirPath.compile("patient.trace('t').resolve().ofType(Patient).id", R5);

    assertThat(
            IntStream.range(0, 5000)
                .parallel()
                .filter(
                    i ->
                        !show(path.evaluate(
                                json(
                                    "{'resourceType':'RelatedPerson','patient':{'reference':'Patient/"
                                        + i
                                        + "'}}"),
                                FhirPath.ampleBudget()))
                            .equals("id \"" + i + "\"")))
        .isEmpty();
  }

  private static ObjectNode json(String text) {
    return (ObjectNode) JsonReader.read(text.replace('\'', '"'));
  }

  private static String show(List<TypedValue> values) {
    return values.stream()
        .map(
            value ->
                value.type()
                    + " "
                    + (value.json().isMissingNode() ? "missing" : Json.text(value.json())))
        .collect(Collectors.joining(", "));
  }
}
