package dev.kindred.fmh.writes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.Faults;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every write is checked against the R5 definitions. */
@QuarkusTest
class ValidationTest {

  private final FhirClient fhir = UnderTest.fhir();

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
          List.mode;                       snapshot;     'mode':'all'
          List.entry[0];                   item;         'entry':[{'date':'2020'}]
          """)
  void aFaultIsNamedWithItsPath(String path, String mention, String properties) {
    Faults.assertNamed(fhir, path, mention, properties);
  }

  @Test
  void aRefusedUpdateChangesNothing() {
    ObjectNode stored = fhir.create(Records.minimal("List"));
    fhir.put(Records.with(stored, "'status':'done'")).expectRefusal(400, "List.status");

    assertThat(fhir.get(Records.path(stored)).json()).isEqualTo(stored);
  }
}
