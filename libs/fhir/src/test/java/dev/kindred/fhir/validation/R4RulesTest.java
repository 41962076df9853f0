package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.definitions.Release;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class R4RulesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          FamilyMemberHistory | 'ageString':'62','deceasedBoolean':false                        |
          FamilyMemberHistory | 'ageString':'62','bornString':'long ago'                        | fhs-1
          FamilyMemberHistory | 'ageRange':{'low':{'value':4},'high':{'value':4}}               |
          FamilyMemberHistory | 'ageRange':{'low':{'value':5},'high':{'value':4}}               | rng-2
          List    | 'entry':[{'date':'2020','item':{'display':'a'}}]                            | lst-3
          Patient | 'extension':[{'url':'urn:e','valueTiming':{'repeat':{'offset':1,'when':['AC','PC']}}}] |
          Patient | 'extension':[{'url':'urn:e','valueTiming':{'repeat':{'offset':1,'when':['AC','C']}}}]  | tim-9
          Bundle  | 'type':'collection','entry':[{'resource':{'resourceType':'Patient'}}]       |
          RiskAssessment | 'status':'final','subject':{'display':'a'},'prediction':[{'rationale':'a'}]          |
          RiskAssessment | 'status':'final','subject':{'display':'a'},'prediction':[{'probabilityDecimal':101}] | ras-2
          Questionnaire | 'status':'draft','item':[{'linkId':'a','type':'string','enableWhen':[{'question':'b','operator':'exists','answerBoolean':true}]}] |
          Questionnaire | 'status':'draft','item':[{'linkId':'a','type':'string','enableWhen':[{'question':'b','operator':'exists','answerString':'c'}]}]   | que-7
          """)
  void r4HasItsOwnInvariants(String type, String members, String broken) {
    assertThat(Validator.of(Release.R4).validate(Samples.record(type, members)))
        .extracting(issue -> issue.text().split(": ", -1)[1])
        .isEqualTo(broken == null ? List.of() : List.of(broken));
  }
}
