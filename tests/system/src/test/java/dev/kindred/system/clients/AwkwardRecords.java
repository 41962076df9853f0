package dev.kindred.system.clients;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.Records;
import java.util.List;

/** A fictional record of each type, with all that data binding tends to lose. */
final class AwkwardRecords {
  private static final String NOTED =
      "{'id':'n','extension':[{'url':'urn:example:weight','valueDecimal':0.50},"
          + "{'url':'urn:example:rank','valueInteger':3}]}";
  private static final String ABSENT =
      "{'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/data-absent-reason',"
          + "'valueCode':'unknown'}]}";

  private AwkwardRecords() {}

  static List<ObjectNode> of(String patient) {
    return List.of(
        Records.history(
            patient,
            "'_status':" + NOTED,
            "'date':'2024-03-01T10:15:30.120+05:30','bornDate':'1958'",
            "'condition':[{'code':{'text':'<é 乳癌>'},'contributedToDeath':false,'onsetAge':"
                + "{'value':42.50,'system':'http://unitsofmeasure.org','code':'a'}}]",
            "'contained':[{'resourceType':'Observation','id':'o','status':'final',"
                + "'code':{'text':'CA 125'},'valueQuantity':{'value':35.00},"
                + "'component':[{'code':{'text':'runs'},'valueInteger':2}]}]",
            "'reason':[{'reference':{'reference':'#o'}}]",
            "'extension':[{'url':'urn:example:long','valueDecimal':0.12345678901234567},"
                + "{'url':'urn:example:power','valueDecimal':1.2E+2},"
                + "{'url':'urn:example:big','valueInteger64':'9007199254740993'},"
                + "{'url':'urn:example:at','valueInstant':'2024-03-01T10:15:30.000-00:00'},"
                + "{'url':'urn:example:bytes','valueBase64Binary':'AAEC'}]"),
        Records.relatedPerson(
            patient,
            "'name':[{'given':[null,'Ann'],'_given':[" + ABSENT + ",null]}]",
            "'birthDate':'1990-05','_birthDate':" + NOTED,
            "'period':{'start':'2001','end':'2020-02-29T23:59:59Z'}"),
        Records.of(
            "Patient",
            patient,
            "'_birthDate':" + ABSENT,
            "'active':false,'multipleBirthInteger':0",
            "'meta':{'tag':[{'code':'fictional'}]}",
            "'generalPractitioner':[{'reference':'Practitioner/1/_history/2'}]"),
        Records.of(
            "List",
            patient,
            "'date':'2024-03','entry':[{'item':{'reference':'#m'}}]",
            "'contained':[{'resourceType':'FamilyMemberHistory','id':'m','status':'partial',"
                + "'patient':{'display':'Ada'},'relationship':{'text':'aunt'},"
                + "'_name':"
                + NOTED
                + "}]"));
  }
}
