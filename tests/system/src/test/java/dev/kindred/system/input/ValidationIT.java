package dev.kindred.system.input;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.Records;
import dev.kindred.system.harness.Reply;
import dev.kindred.system.harness.Stacks;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every write is checked against the R5 definitions. */
class ValidationIT {
  private static final String AGE = "{'value':60,'system':'http://unitsofmeasure.org','code':'a'}";

  private final FhirClient fhir = Stacks.shared().fhir();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          FamilyMemberHistory.colour;      colour;       'colour':'blue'
          FamilyMemberHistory.name;        string;       'name':7
          FamilyMemberHistory.name;        name;         'name':['a','b']
          FamilyMemberHistory.name;        name;         'name':''
          FamilyMemberHistory.name;        null;         'name':null
          FamilyMemberHistory.note;        array;        'note':{'text':'a'}
          FamilyMemberHistory.note;        empty;        'note':[]
          FamilyMemberHistory.status;      health-unknown; 'status':'done'
          FamilyMemberHistory.born;        born;         'bornDate':'1950','bornString':'long ago'
          FamilyMemberHistory.born;        bornBoolean;  'bornBoolean':true
          FamilyMemberHistory.date;        2015-13;      'date':'2015-13'
          FamilyMemberHistory.patient;     Device;       'patient':{'reference':'Device/1'}
          FamilyMemberHistory.condition[1]; code;        'condition':[{'code':{'text':'a'}},{'onsetString':'b'}]
          FamilyMemberHistory.procedure[0]; code;        'procedure':[{'performedString':'a'}]
          FamilyMemberHistory.participant[0]; actor;     'participant':[{'function':{'text':'a'}}]
          FamilyMemberHistory;             fhs-1;        'ageAge':AGE,'bornDate':'1950'
          FamilyMemberHistory;             fhs-2;        'estimatedAge':true
          FamilyMemberHistory;             fhs-3;        'ageAge':AGE,'deceasedBoolean':true
          FamilyMemberHistory.extension[0]; ext-1;       'extension':[{'url':'urn:x','valueCode':'a','extension':[{'url':'b','valueCode':'b'}]}]
          FamilyMemberHistory.sex;         ele-1;        'sex':{'id':'s'}
          RelatedPerson;                   dom-3;        'contained':[{'resourceType':'Patient','id':'p'}]
          RelatedPerson;                   dom-4;        'patient':{'reference':'#p'},'contained':[{'resourceType':'Patient','id':'p','meta':{'versionId':'1'}}]
          RelatedPerson.birthDate;         2015-02-30;   'birthDate':'2015-02-30'
          RelatedPerson.active;            boolean;      'active':'true'
          RelatedPerson.name[0].use;       official;     'name':[{'use':'stage','text':'a'}]
          Patient.birthDate;               date;         'birthDate':'2015-02-03T10:00:00Z'
          Patient.gender;                  female;       'gender':'F'
          Patient.text;                    script;       'text':{'status':'generated','div':'<div XHTML>a<script>b()</script></div>'}
          Patient.text;                    onclick;      'text':{'status':'generated','div':'<div XHTML><p onclick=\\'b()\\'>a</p></div>'}
          List.mode;                       snapshot;     'mode':'all'
          List.entry[0];                   item;         'entry':[{'date':'2020'}]
          """)
  void aFaultIsNamedWithItsPath(String path, String mention, String properties) {
    ObjectNode record =
        Records.with(
            Records.minimal(path.split("\\.", -1)[0]).put("id", Records.newId()),
            properties
                .replace("AGE", AGE)
                .replace("XHTML", "xmlns=\\'http://www.w3.org/1999/xhtml\\'"));

    for (Reply reply : List.of(fhir.post(record), fhir.put(record))) {
      assertThat(reply.expectRefusal(400, mention).errorPaths())
          .as("%s", reply)
          .anyMatch(found -> found.startsWith(path));
    }
    fhir.get(Records.path(record)).expect(404);
  }

  @Test
  void allFaultsComeInOneOutcome() {
    ObjectNode record =
        Records.history(
            "Device/1", "'status':'done','date':'soon','estimatedAge':true,'note':[{'text':5}]");
    record.remove("relationship");

    assertThat(
            fhir.post(record)
                .expectRefusal(400, "Device", "done", "soon", "fhs-2", "relationship")
                .errorPaths())
        .contains("FamilyMemberHistory.status", "FamilyMemberHistory.date")
        .contains("FamilyMemberHistory.note[0].text")
        .allMatch(path -> path.startsWith("FamilyMemberHistory"));
  }

  @Test
  void aRefusedUpdateChangesNothing() {
    ObjectNode stored = fhir.create(Records.minimal("List"));
    fhir.put(Records.with(stored, "'status':'done'")).expectRefusal(400, "List.status");

    assertThat(fhir.get(Records.path(stored)).json()).isEqualTo(stored);
  }
}
