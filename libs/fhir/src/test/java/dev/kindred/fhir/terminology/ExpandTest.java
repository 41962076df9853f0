package dev.kindred.fhir.terminology;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validator;
import java.time.Instant;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExpandTest {
  private static ObjectNode expand(ValueSetRequest request) {
    return Expand.run(request, Instant.parse("2024-05-01T10:00:00.5Z"));
  }

  private static String column(ObjectNode reply, String name) {
    return reply
        .at("/expansion/contains")
        .valueStream()
        .map(entry -> entry.path(name).asText())
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "filter=, 6, kin parent mother father aunt friend",
    "filter=THER, 2, mother father",
    "filter=mere, 1, mother",
    "filter=fri+good, 1, friend",
    "filter=.*, 0, ''",
    "count=2&offset=1, 6, parent mother",
    "count=0, 6, ''",
    "offset=9, 6, ''",
    "filter=ther&count=1&offset=1, 2, father",
    "activeOnly=true&excludeNotForUI=true&valueSetVersion=2, 4, parent mother father friend"
  })
  void parametersChooseThePage(String query, int total, String codes) {
    ObjectNode reply = expand(Vocabulary.get("url=urn:all&" + query));

    assertThat(column(reply, "code")).isEqualTo(codes);
    assertThat(reply.at("/expansion/total").asInt()).isEqualTo(total);
  }

  @ParameterizedTest
  @CsvSource({
    "urn:all, de, Mutter",
    "urn:all, de-at, Mama",
    "urn:all, de-CH, Mutter",
    "urn:all, 'it,fr;q=0.5', Mère",
    "urn:all, 'en,de', Mother",
    "urn:all, it, Mother",
    "urn:parents, '', Mum",
    "urn:parents, fr, Mère"
  })
  void theDisplayIsInTheLanguageAskedFor(String url, String language, String display) {
    assertThat(
            column(
                expand(Vocabulary.get("filter=mother&url=" + url + "&displayLanguage=" + language)),
                "display"))
        .isEqualTo(display);
  }

  @ParameterizedTest
  @EnumSource(names = {"R4", "R5"})
  void hl7sFamilyMembersExpandToAValidResource(Release release) {
    var query =
        Vocabulary.parameters(
            "includeDesignations=true&count=500&url=" + Terminology.FAMILY_MEMBER);
    ObjectNode reply =
        expand(
            new ValueSetRequest(
                Definitions.of(release).terminology(), release == Release.R5, query, null, null));

    assertThat(column(reply, "code").split(" "))
        .contains("MTH", "TWINSIS")
        .doesNotContain("GUARD")
        .doesNotHaveDuplicates();
    assertThat(Validator.of(release).validate(reply)).noneMatch(Issue::isError);
  }

  @Test
  void aPostedValueSetIsExpandedWithEachCodeOnce() {
    ObjectNode reply =
        expand(
            Vocabulary.post(
                "{'name':'count','valueInteger':3},{'name':'valueSet','resource':"
                    + Vocabulary.valueSet(
                        "urn:new",
                        "'compose':{'include':[{'valueSet':['urn:parents']},{'system':'urn:kin'}]}")
                    + "}"));

    assertThat(column(reply, "code")).isEqualTo("mother father kin");
    assertThat(reply.at("/expansion/total").asInt()).isEqualTo(6);
    assertThat(reply.at("/expansion/contains/2/abstract").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "url=urn:mixed, 422, urn:absent is not loaded",
    "url=urn:languages, 422, BCP 47",
    "url=urn:ping, 422, imports itself",
    "url=urn:nothing, 404, urn:nothing",
    "url=urn:all&valueSetVersion=1, 404, urn:all|1",
    "filter=a, 400, url: missing",
    "url=urn:all&url=urn:parents, 400, two values",
    "url=urn:all&count=-1, 400, whole number",
    "url=urn:all&activeOnly=yes, 400, 'true, false'"
  })
  void aRefusalSaysWhy(String query, int status, String text) {
    Vocabulary.assertRefused(() -> expand(Vocabulary.get(query)), status, text);
  }
}
