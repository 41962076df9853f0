package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.Map;

/** Valid records, and a short way to change them. Single quotes stand for JSON's double ones. */
final class Samples {
  static final Validator VALIDATOR = new Validator(Definitions.r5());

  private static final Map<String, String> SMALLEST =
      Map.of(
          "FamilyMemberHistory",
              "'status':'completed','patient':{'reference':'Patient/1'},'relationship':{'text':'aunt'}",
          "RelatedPerson", "'patient':{'reference':'Patient/1'}",
          "List", "'status':'current','mode':'snapshot'");

  private Samples() {}

  /** The smallest valid record of a type, with these members set. */
  static ObjectNode record(String type, String members) {
    return Json.resource(type)
        .<ObjectNode>setAll(object(SMALLEST.getOrDefault(type, "")))
        .setAll(object(members));
  }

  static ObjectNode object(String members) {
    return (ObjectNode) JsonReader.read("{" + members.replace('\'', '"') + "}");
  }

  /** Has most kinds of element, and only fictional data. */
  static ObjectNode fullHistory() {
    return record(
        "FamilyMemberHistory",
        """
        'id':'h1','meta':{'tag':[{'system':'urn:example:tags','code':'fictional'}]},'language':'en-GB',
        'contained':[{'resourceType':'Practitioner','id':'gp','name':[{'given':['A','B']}],
                      'telecom':[{'system':'phone','value':'1','rank':1}]}],
        'extension':[{'url':'urn:example:visit','valueReference':{'reference':'Encounter/1'}}],
        'identifier':[{'use':'usual','system':'urn:example:ids','value':'1','period':{'start':'2020','end':'2021-02'}}],
        'date':'2024-02-29T10:00:00+01:00','name':'Aunt','bornDate':'1950-01-31',
        'participant':[{'actor':{'reference':'#gp'}}],
        'relationship':{'coding':[{'system':'http://terminology.hl7.org/CodeSystem/v3-RoleCode','code':'AUNT'}]},
        'reason':[{'reference':{'reference':'Condition/1'}}],
        'condition':[{'code':{'text':'stroke'},'contributedToDeath':true,
                      'onsetAge':{'value':56.5,'system':'http://unitsofmeasure.org','code':'a'},
                      'note':[{'text':'sudden','time':'2024'}]}],
        'note':[{'text':'told','authorReference':{'reference':'#gp'}}],
        'procedure':[{'code':{'text':'bypass'},'performedRange':{'low':{'value':50},'high':{'value':55}}}]
        """);
  }

  /** Asserts that a record has exactly this one issue. */
  static void assertFault(ObjectNode record, String expression, String type, String text) {
    assertThat(VALIDATOR.validate(record))
        .singleElement()
        .satisfies(
            issue -> {
              assertThat(issue.text()).contains(text);
              assertThat(issue.isError()).isTrue();
              assertThat(issue.expression()).isEqualTo(expression);
              assertThat(issue.type().code()).isEqualTo(type);
            });
  }
}
