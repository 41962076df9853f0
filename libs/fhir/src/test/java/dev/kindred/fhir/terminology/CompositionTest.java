package dev.kindred.fhir.terminology;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CompositionTest {
  private static ValueSet filtered(String system, String property, String operator, String value) {
    return Vocabulary.compile(
        "'compose':{'include':[{'system':'%s','filter':[{'property':'%s','op':'%s','value':'%s'}]}]}"
            .formatted(system, property, operator, value));
  }

  @Test
  void theRegularExpressionsOfOneValueSetAreBoundedTogether() {
    String include =
        "{'system':'urn:ietf:bcp:13','filter':[{'property':'code','op':'regex','value':'(.*a){100}'}]}";

    assertThat(Vocabulary.compile("'compose':{'include':[" + include + "]}").missing()).isEmpty();
    assertThat(
            TerminologyReview.ofValueSet(
                Vocabulary.compile(
                    "'compose':{'include':[" + (include + ",").repeat(9) + include + "]}")))
        .singleElement()
        .extracting(Issue::type)
        .isEqualTo(IssueType.TOO_COSTLY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          concept; is-a; parent; parent mother father
          concept; is-a; kin; kin parent mother father aunt
          concept; descendent-of; parent; mother father
          concept; is-not-a; parent; kin aunt friend
          concept; generalizes; father; kin parent father
          concept; child-of; kin; parent aunt
          concept; descendent-leaf; kin; mother father aunt
          code; =; aunt; aunt
          concept; in; aunt, friend,nobody; aunt friend
          concept; not-in; kin,parent,aunt; mother father friend
          code; regex; .{2}ther; mother father
          code; regex; ther|kin; kin
          display; regex; Good.*; friend
          side; =; maternal; mother
          side; in; maternal,paternal; mother father
          side; not-in; maternal; kin parent father aunt friend
          side; exists; true; mother father
          unused; exists; false; kin parent mother father aunt friend
          parent; =; parent; mother father
          parent; exists; false; kin friend
          notSelectable; =; false; parent mother father aunt friend
          inactive; =; true; aunt
          """)
  void aFilterSelects(String property, String operator, String value, String codes) {
    ValueSet set = filtered("urn:kin", property, operator, value);

    assertThat(set.expansion().orElseThrow().get("urn:kin")).containsExactly(codes.split(" "));
    assertThat(set.contains("urn:kin", "nobody")).isEqualTo(Membership.NOT_MEMBER);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          urn:kin; colour; =; red; property "colour"
          urn:kin; concept; is-a; nobody; code "nobody"
          urn:kin; code; regex; (a; syntax
          urn:kin; code; regex; ((a{999}){999}){999}; too large
          urn:fragment; concept; is-a; a; only in part
          urn:hollow; concept; is-a; a; urn:hollow is not loaded
          """)
  void aFilterThatCannotRunLeavesCodesUnchecked(
      String system, String property, String operator, String value, String reason) {
    ValueSet set = filtered(system, property, operator, value);

    assertThat(set.contains(system, "a")).isEqualTo(Membership.UNKNOWN);
    assertThat(set.contains("urn:other", "a")).isEqualTo(Membership.NOT_MEMBER);
    assertThat(set.missing()).singleElement().asString().contains(reason);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          {'system':'urn:kin'}; urn:kin; Mother; NOT_MEMBER
          {'system':'urn:caseless'}; urn:caseless; aB; MEMBER
          {'system':'urn:caseless','concept':[{'code':'Ab'}]}; urn:caseless; AB; MEMBER
          {'system':'urn:absent','concept':[{'code':'Ab'}]}; urn:absent; AB; NOT_MEMBER
          {'system':'urn:fragment'}; urn:fragment; a; MEMBER
          {'system':'urn:fragment'}; urn:fragment; b; UNKNOWN
          {'system':'urn:hollow'}; urn:hollow; b; UNKNOWN
          {'system':'urn:kin','version':'0'}; urn:kin; old; MEMBER
          {'system':'urn:kin','version':'0'}; urn:kin; mother; NOT_MEMBER
          {'system':'urn:kin','version':'7'}; urn:kin; mother; UNKNOWN
          {'system':'urn:kin','version':'*'}; urn:kin; mother; MEMBER
          {'valueSet':['urn:all|2']}; urn:kin; aunt; MEMBER
          {'valueSet':['urn:all|3']}; urn:kin; aunt; UNKNOWN
          {'valueSet':['urn:all','urn:parents']}; urn:kin; aunt; NOT_MEMBER
          {'valueSet':['urn:all','urn:parents']}; urn:kin; father; MEMBER
          {'valueSet':['urn:absent','urn:parents']}; urn:kin; aunt; NOT_MEMBER
          {'valueSet':['urn:absent','urn:parents']}; urn:kin; father; UNKNOWN
          {'system':'urn:caseless','valueSet':['urn:parents']}; urn:caseless; mother; NOT_MEMBER
          {'valueSet':['urn:ping']}; urn:kin; father; MEMBER
          {'valueSet':['urn:ping']}; urn:kin; aunt; UNKNOWN
          {'system':'urn:ring','filter':[{'property':'concept','op':'is-a','value':'a'}]}; urn:ring; b; MEMBER
          {'system':'urn:iso:std:iso:3166','filter':[{'property':'code','op':'regex','value':'[A-Z]{2}'}]}; urn:iso:std:iso:3166; NL; MEMBER
          {'system':'urn:iso:std:iso:3166','filter':[{'property':'code','op':'regex','value':'[A-Z]{2}'}]}; urn:iso:std:iso:3166; NLD; NOT_MEMBER
          {'valueSet':['urn:absent']}],'exclude':[{'valueSet':['urn:parents']}; urn:kin; mother; NOT_MEMBER
          {'valueSet':['urn:absent']}],'exclude':[{'valueSet':['urn:parents']}; urn:other; mother; UNKNOWN
          {'system':'urn:kin'}],'exclude':[{'valueSet':['urn:absent']}; urn:kin; mother; UNKNOWN
          {'system':'urn:kin'}],'exclude':[{'system':'urn:absent'}; urn:kin; mother; MEMBER
          """)
  void anIncludeJudges(String include, String system, String code, Membership expected) {
    assertThat(Vocabulary.compile("'compose':{'include':[" + include + "]}").contains(system, code))
        .isEqualTo(expected);
  }

  @Test
  void inactiveCodesCanBeLeftOut() {
    ValueSet active =
        Vocabulary.compile(
            "'compose':{'inactive':false,'include':[{'system':'urn:kin','concept':[{'code':'aunt'},{'code':'kin'}]}]}");

    assertThat(active.codes()).containsExactly("kin");
  }

  @Test
  void aContainedValueSetIsImported() {
    ValueSet set =
        Vocabulary.compile(
            """
            'contained':[{'resourceType':'ValueSet','id':'p','compose':{'include':[{'valueSet':['urn:parents']}]}}],
            'compose':{'include':[{'valueSet':['#p']}]}""");

    assertThat(set.codes()).containsExactly("mother", "father");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          'name':'Alone'; 'total':2; NOT_MEMBER
          'compose':{'include':[{'system':'urn:absent'}]}; 'total':2; NOT_MEMBER
          'name':'Paged'; 'total':3; UNKNOWN
          'name':'Paged'; 'offset':2; UNKNOWN
          """)
  void aPublishedExpansionStandsIn(String member, String extent, Membership ofOthers) {
    ValueSet set =
        Vocabulary.compile(
            member
                + ",'expansion':{"
                + extent
                + ",'contains':[{'system':'urn:absent','code':'a','contains':[{'system':'urn:absent','code':'b'}]}]}");

    assertThat(set.contains("urn:absent", "b")).isEqualTo(Membership.MEMBER);
    assertThat(set.contains("urn:absent", "c")).isEqualTo(ofOthers);
  }

  @Test
  void aValueSetWithoutContentRejectsNothing() {
    assertThat(Vocabulary.compile("'name':'Empty'").contains("urn:kin", "aunt"))
        .isEqualTo(Membership.UNKNOWN);
  }

  @ParameterizedTest
  @CsvSource({"19, 4", "3000, 1"})
  void importsThatMultiplyOrNeverEndAreCutOff(int depth, int width) {
    List<String> chain =
        IntStream.range(0, depth)
            .mapToObj(
                i ->
                    Vocabulary.valueSet(
                        "urn:" + i,
                        "'compose':{'include':["
                            + String.join(
                                ",",
                                Collections.nCopies(width, "{'valueSet':['urn:" + (i + 1) + "']}"))
                            + "]}"))
            .toList();
    ValueSet first = Vocabulary.with(chain).valueSet("urn:0").orElseThrow();

    assertThat(first.contains("urn:kin", "aunt")).isEqualTo(Membership.UNKNOWN);
    assertThat(first.missing()).anyMatch(reason -> reason.contains("more than"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          ValueSet; 'compose':{'include':[{'system':'urn:absent'}]}; WARNING; urn:absent is not loaded
          ValueSet; 'compose':{'include':[{'concept':[{'code':'a'}]}]}; ERROR; names no system
          ValueSet; 'compose':{'include':[{'valueSet':['urn:new']}]}; ERROR; imports itself
          ValueSet; 'compose':{'include':[{'system':'urn:kin','filter':[{'property':'concept','op':'isa','value':'kin'}]}]}; ERROR; allowed: =, is-a
          CodeSystem; 'content':'complete','concept':[{'code':'a','concept':[{'code':'a'}]}]; ERROR; concept[0].concept[0].code
          CodeSystem; 'content':'fragment','concept':[{'code':'a'}]; WARNING; not checked
          """)
  void aReviewSaysWhatIsWrong(String type, String members, Severity severity, String text) {
    JsonNode definition =
        Vocabulary.json("{'resourceType':'" + type + "','url':'urn:new'," + members + "}");

    assertThat(Vocabulary.with(List.of()).review(definition))
        .singleElement()
        .satisfies(
            issue -> {
              assertThat(issue.text()).contains(text);
              assertThat(issue.severity()).isEqualTo(severity);
            });
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4B", "R4", "STU3", "DSTU2"})
  void fhirsOwnCodesAreCaseSensitive(Release release) {
    ValueSet genders =
        Definitions.of(release)
            .terminology()
            .valueSet("http://hl7.org/fhir/ValueSet/administrative-gender")
            .orElseThrow();

    assertThat(genders.contains(null, "male")).isEqualTo(Membership.MEMBER);
    assertThat(genders.contains(null, "Male")).isEqualTo(Membership.NOT_MEMBER);
  }
}
