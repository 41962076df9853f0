package dev.kindred.fhir.validation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.fhir.xml.XmlWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EarlierReleasesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          R4B   | FamilyMemberHistory | DONE, AUNT, 'ageString':'7','bornDate':'1950'         | : fhs-1
          STU3  | FamilyMemberHistory | DONE, AUNT, 'notDoneReason':{'text':'x'}              | : fhs-3
          STU3  | FamilyMemberHistory | DONE, AUNT, 'notDone':false,'notDoneReason':{'text':'x'} | : fhs-3
          STU3  | FamilyMemberHistory | DONE, AUNT, 'ageAge':{'value':7}                      | .ageAge: age-1
          STU3  | FamilyMemberHistory | DONE, AUNT, 'gender':'f'                              | .gender: found "f"; allowed: male, female
          STU3  | Patient             | 'fhir_comments':['x']                                 | .fhir_comments: found the unknown
          STU3  | Patient             | 'text':{'status':'empty','div':'<div>x</div>'}        | .text.div: txt-1
          STU3  | Patient             | 'generalPractitioner':[{'reference':'Patient/1'}]     | .generalPractitioner[0]: found "Patient/1", a reference to Patient; allowed: Organization, Practitioner
          STU3  | Patient             | 'link':[{'other':{'display':'x'},'type':'replace'}]   | .link[0].type: found "replace"
          DSTU2 | Patient             | 'link':[{'other':{'display':'x'},'type':'replaces'}]  | .link[0].type: found "replaces"
          DSTU2 | Patient             | 'careProvider':[{'reference':'PractitionerRole/1'}]   | .careProvider[0].reference: found
          DSTU2 | Patient             | 'fhir_comments':'x'                                   | .fhir_comments: found the string
          DSTU2 | Patient             | 'name':[{'fhir_comments':['x']}]                      | .name[0]: ele-1
          DSTU2 | Patient             | 'name':[{'id':'a b','text':'x'}]                      | .name[0].id: found "a b"
          DSTU2 | Patient             | 'telecom':[{'value':'1'}]                             | .telecom[0]: cpt-2
          DSTU2 | Patient             | 'deceasedDateTime':'2020-01-01T10:00:00'              | .deceasedDateTime: found
          DSTU2 | Patient             | 'text':{'status':'empty','div':'<div><script/></div>'} | .text.div: txt-1
          DSTU2 | FamilyMemberHistory | DONE, AUNT, 'ageQuantity':{'value':-1}                | .ageQuantity: age-1
          DSTU2 | FamilyMemberHistory | DONE, AUNT, 'note':[{'text':'x'}]                     | .note: found an array
          DRAFT_0_5 | FamilyMemberHistory | AUNT, 'condition':[{'note':'x'}]                  | .condition[0].type: found nothing
          DRAFT_0_4 | FamilyHistory   | 'patient':{'display':'x'},'relation':[{'relationship':{'text':'x'},'ageString':'7','bornDate':'1950'}] | .relation[0]: fhs-1
          DSTU1 | FamilyHistory       | 'subject':{'reference':'Group/1'}                     | .subject: found "Group/1"
          DSTU1 | Patient             | 'telecom':[{'system':'pager'}]                        | .telecom[0].system: found "pager"; allowed: phone, fax, email, url
          DSTU1 | Patient             | 'birthDate':'1950-02-30T10'                           | .birthDate: found
          """)
  void aFaultIsNamedByTheReleasesOwnPath(
      Release release, String type, String members, String error) {
    assertThat(Validator.of(release).validate(record(type, members)))
        .extracting(Issue::text)
        .singleElement()
        .asString()
        .startsWith(type + error);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          R4B       | R5    | 'photo':[{'contentType':'image/gif','data':'AAAA\\nAAAA'}]
          R4B       | R5    | 'deceasedDateTime':'2020-01-01T10:00:00.0123456789Z'
          R4B       | R5    | 'extension':[{'url':'urn:x','valueDecimal':0.123456789012345678}]
          R4B       | R5    | 'extension':[{'url':'urn:x','valueCode':'a\\tb'}]
          STU3      | R4    | 'extension':[{'url':'urn:x','valueOid':'urn:oid:7'}]
          DSTU2     | STU3  | 'fhir_comments':['a'],'active':true,'_active':{'fhir_comments':['b']}
          DSTU2     | STU3  | 'text':{'status':'generated','div':'<div>x</div>'}
          DRAFT_0_5 | DSTU2 | 'deceasedDateTime':'2020-01-01T10:00:00'
          DSTU1 | DRAFT_0_4 | 'birthDate':'2020-01-01T10:30+01:00'
          """)
  void aReleaseAllowsWhatTheNextRefuses(Release release, Release next, String members) {
    ObjectNode record = record("Patient", members);

    assertThat(Validator.of(release).validate(record)).isEmpty();
    assertThat(Validator.of(next).validate(record)).anyMatch(Issue::isError);
    byte[] xml = XmlWriter.bytes(record, Definitions.of(release), false);
    ObjectNode read = (ObjectNode) XmlReader.read(xml, Definitions.of(release)).orRefusal();
    assertThat(Validator.of(release).validate(read)).isEmpty();
  }

  @Test
  void dstu1HasItsOwnXmlForIdsAndBinaries() {
    ObjectNode patient =
        record(
            "Patient",
            """
            'contained':[{'resourceType':'Binary','id':'pic','contentType':'image/gif','content':'AAAA'}],
            'photo':[{'contentType':'image/gif','url':'#pic'}]""");
    Definitions dstu1 = Definitions.of(Release.DSTU1);

    byte[] xml = XmlWriter.bytes(patient, dstu1, false);

    assertThat(Validator.of(Release.DSTU1).validate(patient)).isEmpty();
    assertThat(new String(xml, UTF_8))
        .contains("<Binary id=\"pic\" contentType=\"image/gif\">AAAA</Binary>");
    assertThat(XmlReader.read(xml, dstu1).orRefusal()).isEqualTo(patient);
  }

  private static ObjectNode record(String type, String members) {
    return Samples.object(
        ("'resourceType':'" + type + "'," + members)
            .replace("DONE", "'status':'completed'")
            .replace("AUNT", "'patient':{'reference':'Patient/1'},'relationship':{'text':'aunt'}"));
  }
}
