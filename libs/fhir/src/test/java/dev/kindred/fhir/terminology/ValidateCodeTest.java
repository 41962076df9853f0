package dev.kindred.fhir.terminology;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.validation.Validator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValidateCodeTest {
  private static Map<String, String> answer(ValueSetRequest request) {
    ObjectNode reply = ValidateCode.run(request);
    assertThat(Validator.of(request.isR5() ? Release.R5 : Release.R4).validate(reply)).isEmpty();
    return reply
        .path("parameter")
        .valueStream()
        .collect(
            Collectors.toMap(
                one -> one.path("name").asText(),
                one -> one.valueStream().toList().get(1).asText()));
  }

  @ParameterizedTest
  @CsvSource({
    "url=urn:all&system=urn:kin&code=mother, Mother",
    "url=urn:all&code=mother&displayLanguage=de, Mutter",
    "url=urn:all&coding=urn:kin|aunt, Aunt",
    "url=urn:all&code=kin, Relative",
    "url=urn:all&code=friend&display=good++Friend, Good friend",
    "url=urn:parents&code=mother&display=Mother, Mum",
    "url=urn:mixed&system=urn:kin&code=mother&display=Mama, Mum"
  })
  void aMemberIsValid(String query, String display) {
    assertThat(answer(Vocabulary.get(query)))
        .containsEntry("result", "true")
        .containsEntry("display", display)
        .containsEntry("system", "urn:kin")
        .doesNotContainKey("message");
  }

  @ParameterizedTest
  @CsvSource({
    "url=urn:parents&system=urn:kin&code=aunt, 'allowed: mother, father'",
    "url=urn:parents&system=urn:other&code=mother, urn:other",
    "url=urn:all&code=father&display=Mother, allowed: \"Father\"",
    "url=urn:all&code=aunt&activeOnly=true, inactive",
    "url=urn:all&code=kin&abstract=false, abstract",
    "url=urn:mixed&code=mother, several",
    "url=urn:pinned&code=old&systemVersion=1, version 0",
    "url=urn:languages&code=not+a+tag, BCP 47"
  })
  void anInvalidCodeIsExplained(String query, String message) {
    Map<String, String> answer = answer(Vocabulary.get(query));

    assertThat(answer).containsEntry("result", "false").containsKey("issues");
    assertThat(answer.get("message")).contains(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          'name':'coding','valueCoding':{'system':'urn:kin','code':'father'}; true
          'name':'coding','valueCoding':{'code':'father'}; false
          'name':'codeableConcept','valueCodeableConcept':{'coding':[{'system':'urn:absent','code':'x'},{'system':'urn:kin','code':'father'}]}; true
          'name':'codeableConcept','valueCodeableConcept':{'coding':[{'system':'urn:kin','code':'aunt'}]}; false
          'name':'codeableConcept','valueCodeableConcept':{'text':'father'}; false
          """)
  void oneCodingWithItsSystemIsEnough(String parameter, String result) {
    assertThat(answer(Vocabulary.post("{'name':'url','valueUri':'urn:mixed'},{" + parameter + "}")))
        .containsEntry("result", result);
  }

  @Test
  void r4HasOnlyItsOwnOutputs() {
    JsonNode instance =
        Vocabulary.json(
            Vocabulary.valueSet("urn:own", "'compose':{'include':[{'system':'urn:kin'}]}"));

    assertThat(
            answer(
                new ValueSetRequest(
                    Vocabulary.with(List.of()),
                    false,
                    Vocabulary.parameters("code=aunt&display=Uncle"),
                    null,
                    instance)))
        .containsOnlyKeys("result", "message", "display");
  }

  @ParameterizedTest
  @CsvSource({
    "url=urn:mixed&system=urn:absent&code=x, 422, not checked",
    "url=urn:all, 400, code: missing",
    "url=urn:all&code=kin&coding=urn:kin|kin, 400, found code and coding",
    "url=urn:all&coding=kin, 400, system|code",
    "url=urn:all&coding=urn:kin|kin&display=x, 400, only with code"
  })
  void aRefusalSaysWhy(String query, int status, String text) {
    Vocabulary.assertRefused(() -> ValidateCode.run(Vocabulary.get(query)), status, text);
  }
}
