package dev.kindred.system.search;

import static dev.kindred.testing.Records.concept;
import static dev.kindred.testing.Records.encounter;
import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.identifier;
import static dev.kindred.testing.Records.relatedPerson;
import static dev.kindred.testing.Records.role;

import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Records;
import dev.kindred.testing.SearchTable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each parameter matches (FHIR search.html), with misses beside the hits. */
class SearchParametersIT {
  private static final String SNOMED = "http://snomed.info/sct";
  private static final String GENDER = "http://hl7.org/fhir/administrative-gender";

  private static SearchTable table;

  @BeforeAll
  static void storeRecords() {
    table = new SearchTable(Stacks.shared().fhir());
    table.add(
        "mother",
        history(
            "Patient/@1",
            identifier("@A"),
            encounter("Encounter/@e1"),
            "'date':'1995-12-31','sex':" + concept(GENDER, "female"),
            "'condition':[{'code':%s},{'code':%s}]"
                .formatted(concept(SNOMED, "254837009"), concept(SNOMED, "44054006"))));
    table.add(
        "father",
        history(
            "Patient/@1",
            encounter("Encounter/@e10"),
            "'identifier':[{'value':'@A'}],'status':'partial','date':'1996-01-01'",
            "'relationship':" + role("FTH") + ",'sex':" + concept(GENDER, "male"),
            "'condition':[{'code':%s}]".formatted(concept(SNOMED, "44054006")),
            "'procedure':[{'code':%s}]".formatted(concept(SNOMED, "254837009"))));
    table.add(
        "local",
        history(
            "Patient/@1",
            identifier("@a"),
            "'extension':[{'url':'urn:example:other','valueReference':{'reference':'Encounter/@e1'}}]",
            "'date':'1995-12-31T23:30:00-05:00','relationship':"
                + concept("urn:example:kin", "MTH")));
    table.add("year", history("Patient/@1", "'date':'1995','relationship':" + role("SIS")));
    table.add("undated", history("Patient/@1", "'relationship':{'text':'MTH'}"));
    table.add("stranger", history("Patient/@10", encounter("Encounter/@e1")));
    table.add(
        "ann",
        relatedPerson(
            "Patient/@1",
            identifier("@A"),
            "'active':true,'name':[{'family':'Müller','given':['Ann','Marie']}]"));
    table.add(
        "joanna",
        relatedPerson(
            "Patient/@1",
            "'active':false,'name':[{'given':['Joanna']},{'text':'100% Jo'}]",
            "'relationship':[" + role("FRND") + "," + role("NBOR") + "]"));
    table.add("nameless", relatedPerson("Patient/@10"));
    table.add(
        "list",
        Records.of(
            "List",
            "Patient/@1",
            identifier("@L"),
            "'date':'1995-06-01','encounter':{'reference':'Encounter/@e1'}",
            "'code':" + concept("http://loinc.org", "8670-2")));
    table.add("retired", Records.of("List", "Patient/@10", "'status':'retired'"));
    table.add("device", Records.of("List", "Device/@1"));
    table.add(
        "1",
        Records.of("Patient", "", identifier("@A"), "'active':true,'name':[{'family':'Annan'}]"));
    table.add("10", Records.of("Patient", "", "'active':false,'name':[{'family':'Hannan'}]"));
  }

  /** Each row also runs within one patient, where the server reads another index. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          relationship=MTH; mother local stranger
          relationship=mth;
          relationship=MT;
          relationship=http://terminology.hl7.org/CodeSystem/v3-RoleCode|MTH; mother stranger
          relationship=urn:example:kin|MTH; local
          relationship=urn:example:kin|FTH;
          relationship=urn:example:kin|; local
          relationship=|MTH;
          relationship=FTH,SIS; father year
          relationship=FTH&relationship=SIS;
          relationship=FTH,SIS&relationship=SIS,MTH; year
          code=http://snomed.info/sct|254837009; mother
          code=44054006; mother father
          code=44054006&code=254837009; mother
          code=44054006,254837009; mother father
          code=http://loinc.org|44054006;
          status=partial; father
          status=http://hl7.org/fhir/history-status|partial; father
          status=health-unknown;
          sex=male; father
          sex=female&status=partial;
          identifier=@A; mother father
          identifier=urn:example:ids|@A; mother
          identifier=|@A; father
          encounter=Encounter/@e1; mother stranger
          encounter=@e1; mother stranger
          encounter=@e1,@e10; mother father stranger
          encounter=Encounter/@e2;
          _id=@mother,@year,@ann; mother year
          _id=@moth;
          date=1995; mother local year
          date=1995-12; mother local
          date=1995-12-31; mother local
          date=1996-01-01; father
          date=1996-01-01T04:30:00Z; local
          date=1996-01-01T05:30:00%2B01:00; local
          date=le1995-12-31; mother local year
          date=lt1995-12-31; year
          date=gt1995-12-31; father
          date=ge1996; father
          date=ne1995; father
          date=ge1995-12-31&date=lt1996-01-01; mother local
          date=1995-12-31,1996; mother father local
          _lastUpdated=lt2020;
          _lastUpdated=gt2020&status=partial; father
          """)
  void familyMemberHistory(String query, @Nullable String expected) {
    table.assertFinds("FamilyMemberHistory", query, expected);
    table.assertFinds(
        "FamilyMemberHistory",
        "patient=Patient/@1&" + query,
        expected == null ? null : expected.replace(" stranger", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          FamilyMemberHistory; patient=Patient/@10; stranger
          FamilyMemberHistory; patient=@1; mother father local year undated
          FamilyMemberHistory; patient=@1,@10&relationship=MTH; mother local stranger
          FamilyMemberHistory; patient=@1&patient=@10;
          FamilyMemberHistory; patient=Patient/@2;
          RelatedPerson; patient=Patient/@1; ann joanna
          RelatedPerson; patient=@1&relationship=NBOR; joanna
          RelatedPerson; relationship=FRND&relationship=NBOR; joanna
          RelatedPerson; identifier=urn:example:ids|@A; ann
          RelatedPerson; active=true; ann
          RelatedPerson; active=false; joanna
          RelatedPerson; name=ann; ann
          RelatedPerson; name=a; ann
          RelatedPerson; name=MAR; ann
          RelatedPerson; name=muller; ann
          RelatedPerson; name=Mül; ann
          RelatedPerson; name=anna;
          RelatedPerson; name=ann,jo; ann joanna
          RelatedPerson; name=ann&name=marie; ann
          RelatedPerson; name=ann&name=jo;
          RelatedPerson; name=100%25+j; joanna
          RelatedPerson; name=%25;
          RelatedPerson; name=_nn;
          RelatedPerson; name=o'x;
          RelatedPerson; patient=@1&name=jo; joanna
          List; patient=Patient/@1; list
          List; patient=@1; list
          List; code=http://loinc.org|8670-2; list
          List; status=retired; retired
          List; date=1995-06; list
          List; date=1995-07;
          List; identifier=@L; list
          List; encounter=Encounter/@e1; list
          Patient; name=annan; 1
          Patient; active=false; 10
          Patient; identifier=@A; 1
          Patient; _id=@1; 1
          """)
  void oneType(String type, String query, @Nullable String expected) {
    table.assertFinds(type, query, expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          patient=Patient/@10; stranger nameless retired
          patient=Patient/@1&relationship=MTH; mother local ann
          patient=@1&relationship=FTH,FRND; father joanna
          patient=@1&relationship=MTH&_type=RelatedPerson; ann
          patient=@10&_type=List,RelatedPerson; nameless retired
          patient=@10&_type=List,List; retired
          patient=@2;
          encounter=Encounter/@e1; mother stranger list
          encounter=Encounter/@e1&_type=FamilyMemberHistory; mother stranger
          identifier=urn:example:ids|@A; mother ann 1
          name=ann; ann 1
          """)
  void allTypesThatHaveTheParameters(String query, @Nullable String expected) {
    table.assertFinds("", query, expected);
  }
}
