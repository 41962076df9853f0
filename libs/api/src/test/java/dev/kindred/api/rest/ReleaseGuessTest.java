package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.release.ReleaseGuess;
import dev.kindred.fhir.xml.XmlWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReleaseGuessTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          R4        | R5        | FamilyMemberHistory | DONE, AUNT, 'reason':[{'concept':{'text':'x'}}]
          DRAFT_0_5 | R5        | FamilyMemberHistory | DONE, AUNT
          R5        | R4        | FamilyMemberHistory | DONE, AUNT, 'reasonCode':[{'text':'x'}]
          STU3      | R4        | FamilyMemberHistory | DONE, AUNT, 'sex':{'text':'f'},'reasonCode':[{'text':'x'}]
          R4        | STU3      | FamilyMemberHistory | DONE, AUNT, 'notDone':true
          R5        | DSTU2     | FamilyMemberHistory | DONE, AUNT, 'ageQuantity':{'value':7}
          R5        | DRAFT_0_5 | FamilyMemberHistory | AUNT, 'condition':[{'type':{'text':'x'}}]
          DSTU2     | DRAFT_0_5 | FamilyMemberHistory | AUNT, 'note':'x'
          R5        | DRAFT_0_4 | FamilyHistory       | 'patient':{'display':'x'}
          DSTU1     | DRAFT_0_4 | FamilyHistory       | 'patient':{'display':'x'}
          R4        | DSTU1     | FamilyHistory       | 'subject':{'display':'x'}
          R5        | DSTU2     | Patient             | 'name':[{'family':['du','Pont']}]
          R5        | STU3      | Patient             | 'animal':{'species':{'text':'dog'}}
          R5        | DRAFT_0_4 | Patient             | 'identifier':[{'label':'x'}],'gender':'male'
          R5        | DSTU1     | RelatedPerson       | 'patient':{'display':'x'},'gender':{'text':'f'}
          """)
  void aRecordIsToldItsOwnRelease(Release sentAs, Release own, String type, String members) {
    ObjectNode record = record(type, members);

    assertThat(ReleaseGuess.of(record, sentAs)).contains(own);
    assertThat(ReleaseGuess.ofXml(XmlWriter.bytes(record, Definitions.of(own), false), sentAs))
        .contains(own);
    record.putArray("extension").addObject().put("url", "no URL").put("valueString", "x");
    assertThat(ReleaseGuess.of(record, sentAs)).as("with a fault of its own").contains(own);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "AUNT",
        "AUNT, 'staus':'completed'",
        "AUNT, 'status':'done'",
        "DONE, AUNT, 'notes':[{'text':'x'}]",
        "DONE, AUNT, 'note':'x'",
        "DONE, AUNT, 'note':{'txt':'x'}",
        "DONE, AUNT, 'condition':[{'type':{'text':'x'}}]",
        "DONE, AUNT, 'sex':{'text':'f'},'note':{'text':'x'}",
        "DONE, AUNT, 'ageString':'7','deceasedBoolean':false",
        "AUNT, 'date':'2020-01-01T10:00:00'"
      })
  void aSlipIsNoSignOfAnotherRelease(String members) {
    assertThat(ReleaseGuess.of(record("FamilyMemberHistory", members), Release.R5)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"<gender value='male'/><active value='true'/>", "<gendr value='male'/>", "<name>"})
  void norIsOneInXml(String content) {
    String xml = "<Patient xmlns='http://hl7.org/fhir'>" + content + "</Patient>";

    assertThat(ReleaseGuess.ofXml(xml.getBytes(UTF_8), Release.R5)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"resourceType\":\"FamilyHistory\",\"subject\":{\"display\":\"x\"}}",
        "<FamilyHistory xmlns='http://hl7.org/fhir'><subject><display value='x'/></subject></FamilyHistory>"
      })
  void aTypeThatTheBaseLacksIsToldItsUrl(String body) {
    String media = body.startsWith("<") ? "application/fhir+xml" : "application/fhir+json";

    Refusal refusal =
        catchThrowableOfType(
            Refusal.class,
            () -> RequestBody.resource(Requests.post(body.getBytes(UTF_8), media), "Patient"));

    assertThat(refusal.issues().get(0).text()).contains("looks like DSTU1").endsWith("/dstu1");
  }

  private static ObjectNode record(String type, String members) {
    String json =
        ("{'resourceType':'" + type + "'," + members + "}")
            .replace("DONE", "'status':'completed'")
            .replace("AUNT", "'patient':{'reference':'Patient/1'},'relationship':{'text':'aunt'}");
    return (ObjectNode) JsonReader.read(json.replace('\'', '"'));
  }
}
