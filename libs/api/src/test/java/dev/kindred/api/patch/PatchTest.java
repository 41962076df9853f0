package dev.kindred.api.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatchTest {
  private static final String BEFORE =
      "'name':[{'given':['A',null,'C'],'_given':[null,{'id':'b'},null]}],'deceasedBoolean':true,'maritalStatus':{'text':'M'}";

  private static JsonNode json(String text) {
    return JsonReader.read(text.replace('\'', '"'));
  }

  private static ObjectNode patient() {
    return (ObjectNode) json("{'resourceType':'Patient'," + BEFORE + "}");
  }

  private static JsonNode fhirPath(String type, String path, String parts) {
    String operation =
        "{'resourceType':'Parameters','parameter':[{'name':'operation','part':[{'name':'type','valueCode':'"
            + type
            + "'},{'name':'path','valueString':'"
            + path
            + "'}"
            + (parts == null ? "" : "," + parts)
            + "]}]}";
    return FhirPathPatch.of((ObjectNode) json(operation), Release.R5)
        .applyTo(patient(), Budget.ofRequest());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      delete  | Patient.name.given[0]      | | /name/0 | {'given':[null,'C'],'_given':[{'id':'b'},null]}
      delete  | Patient.name.given[1]      | | /name/0 | {'given':['A','C']}
      delete  | Patient.name.given[1].id   | | /name/0 | {'given':['A','C']}
      delete  | Patient.maritalStatus.text | | /maritalStatus |
      delete  | Patient.birthDate          | | /deceasedBoolean | true
          delete  | Patient.deceasedBoolean    | | /deceasedBoolean |
          delete  | Patient.deceasedDateTime   | | /deceasedBoolean | true
          delete  | Patient.contact.name.text  | | /deceasedBoolean | true
          replace | Patient.deceasedBoolean | {'name':'value','valueBoolean':false} | /deceasedBoolean | false
      move    | Patient.name.given | {'name':'source','valueInteger':1},{'name':'destination','valueInteger':2} | /name/0 | {'given':['A','C',null],'_given':[null,null,{'id':'b'}]}
      insert  | Patient.name.given | {'name':'index','valueInteger':0},{'name':'value','valueString':'Z'} | /name/0/_given | [null,null,{'id':'b'},null]
      insert  | Patient.telecom    | {'name':'index','valueInteger':0},{'name':'value','valueContactPoint':{'value':'1'}} | /telecom | [{'value':'1'}]
      replace | Patient.deceased   | {'name':'value','valueDateTime':'2020'} | /deceasedDateTime | '2020'
      replace | Patient.deceased   | {'name':'value','valueDateTime':'2020'} | /deceasedBoolean |
      add     | Patient | {'name':'name','valueString':'gender'},{'name':'value','valueString':'male'} | /gender | 'male'
      add     | Patient | {'name':'name','valueString':'contact'},{'name':'value','part':[{'name':'name','valueHumanName':{'text':'T'}}]} | /contact | [{'name':{'text':'T'}}]
      add     | Patient.deceased | {'name':'name','valueString':'extension'},{'name':'value','part':[{'name':'url','valueUri':'urn:x'},{'name':'value','valueDecimal':1.50}]} | /_deceasedBoolean | {'extension':[{'url':'urn:x','valueDecimal':1.50}]}
      """)
  void aFhirPathPatchChangesOneElement(
      String type, String path, String parts, String pointer, String expected) {
    JsonNode found = fhirPath(type, path, parts).at(pointer);
    assertThat(found.isMissingNode() ? null : found)
        .isEqualTo(expected == null ? null : json(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      delete  | Patient.name.given | | matches 3 elements
      delete  | Patient            | | not an element
      delete  | Patient.name.(     | | not valid FHIRPath
      replace | Patient.birthDate  | {'name':'value','valueDate':'2020'} | matches 0 elements
      replace | Patient.deceased   | {'name':'value','valueString':'x'} | allowed: boolean, dateTime
      replace | Patient.deceased   | | needs one each
      add     | Patient | {'name':'name','valueString':'maritalStatus'},{'name':'value','valueCodeableConcept':{'text':'S'}} | use replace
      add     | Patient | {'name':'name','valueString':'gendre'},{'name':'value','valueCode':'male'} | did you mean
      insert  | Patient.name | {'name':'index','valueInteger':5},{'name':'value','valueHumanName':{'text':'T'}} | allowed: 0 to 1
      upsert  | Patient | | add, insert
          delete  | Patient.birthdate | | birthDate
          delete  | Patient.name.where(given.exists()).givn | | given
          delete  | RelatedPerson.name | | has no element
      """)
  void aFhirPathPatchThatCannotApplySaysWhy(String type, String path, String parts, String cause) {
    assertThat(
            catchThrowableOfType(Refusal.class, () -> fhirPath(type, path, parts))
                .issues()
                .get(0)
                .text())
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      {'op':'replace','path':'/birthDate','value':'2020'} | nothing is at
      {'op':'remove','path':'/name/1'}                    | nothing is at
      {'op':'remove','path':''}                           | whole resource
      {'op':'add','path':'/name/2','value':{}}            | index
      {'op':'add','path':'/contact/0','value':{}}         | parent is missing
      {'op':'add','path':'/deceasedBoolean/x','value':1}  | parent is missing
      {'op':'add','path':'gender','value':'male'}         | JSON Pointer
      {'op':'add','path':'/gender'}                       | needs a value
      {'op':'move','from':'/name','path':'/name/0/x'}     | into itself
      {'op':'test','path':'/deceasedBoolean','value':'true'} | found
      {'op':'delete','path':'/name'}                      | allowed: add
      """)
  void aJsonPatchThatCannotApplySaysWhy(String operation, String cause) {
    assertThat(
            catchThrowableOfType(
                    Refusal.class,
                    () ->
                        JsonPatch.of(json("[" + operation + "]"))
                            .applyTo(patient(), Budget.ofRequest()))
                .issues()
                .get(0)
                .text())
        .contains(cause);
  }

  @Test
  void aJsonPatchRunsItsOperationsInOrder() {
    JsonNode patched =
        JsonPatch.of(
                json(
                    "[{'op':'copy','from':'/maritalStatus','path':'/name/-'},{'op':'move','from':'/name/1','path':'/name/0'},"
                        + "{'op':'replace','path':'/maritalStatus/text','value':'S'},{'op':'remove','path':'/name/1'}]"))
            .applyTo(patient(), Budget.ofRequest());

    assertThat(patched)
        .isEqualTo(
            json(
                "{'resourceType':'Patient','name':[{'text':'M'}],'deceasedBoolean':true,'maritalStatus':{'text':'S'}}"));
  }

  @Test
  void copiesThatDoubleTheResourceAreStopped() {
    ArrayNode operations = Json.array();
    IntStream.range(0, 60)
        .forEach(i -> operations.add(json("{'op':'copy','from':'/name','path':'/name/-'}")));

    assertThat(
            catchThrowableOfType(
                    Refusal.class,
                    () -> JsonPatch.of(operations).applyTo(patient(), Budget.ofRequest()))
                .issues()
                .get(0)
                .text())
        .contains("copies more than");
  }

  @Test
  void aJsonPatchDropsWhatItLeavesEmpty() {
    JsonNode patched =
        JsonPatch.of(
                json(
                    "[{'op':'remove','path':'/maritalStatus/text'},{'op':'replace','path':'/name/0/given/1','value':'B'},{'op':'remove','path':'/name/0/_given/1/id'}]"))
            .applyTo(patient(), Budget.ofRequest());

    assertThat(patched)
        .isEqualTo(
            json(
                "{'resourceType':'Patient','name':[{'given':['A','B','C']}],'deceasedBoolean':true}"));
    assertThat(
            JsonPatch.of(json("[{'op':'remove','path':'/name/0'}]"))
                .applyTo(patient(), Budget.ofRequest())
                .has("name"))
        .isFalse();
  }
}
