package dev.kindred.fmh.search;

import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.role;

import dev.kindred.testing.Records;
import dev.kindred.testing.SearchTable;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Modifiers and escapes for tokens, references and URIs, with misses beside the hits. */
@QuarkusTest
class ModifiersTest {
  private static SearchTable histories;
  private static SearchTable lists;

  @BeforeAll
  static void storeHistories() {
    histories = new SearchTable(UnderTest.fhir());
    histories.add(
        "sister",
        history(
            "Patient/@1",
            "'relationship':"
                + role("SIS")
                + ",'date':'2013-01-14T10:00:00Z','instantiatesUri':['https://forms.example/a/b']",
            "'identifier':[{'value':'77','type':{'text':'Record number','coding':[{'system':'urn:example:types','code':'MR'}]}}]",
            "'condition':[{'code':{'coding':[{'system':'urn:example:c','code':'a,b','display':'Migräne'}]}}]"));
    histories.add(
        "twin",
        history(
            "Patient/@1/_history/2",
            "'relationship':"
                + role("ITWINBRO")
                + ",'date':'2013-01-14T23:59:59.999-01:00','instantiatesUri':['https://forms.example/a']",
            "'identifier':[{'value':'77','type':{'coding':[{'system':'urn:example:types','code':'DL'}]}},{'value':'78','type':{'coding':[{'system':'urn:example:types','code':'MR'}]}}]",
            "'condition':[{'code':{'text':'Migraine with aura','coding':[{'code':'a'}]}},{'code':{'coding':[{'code':'x|y$z'}]}}]"));
    histories.add(
        "mother",
        history(
            "https://ehr.example/fhir/Patient/@1",
            "'date':'2013-01-14','instantiatesUri':['https://forms.example/ab'],'instantiatesCanonical':['https://forms.example/Questionnaire/q|1.0']"));
    histories.add(
        "friend",
        history(
            "https://elsewhere.example/Patient/@1",
            "'relationship':"
                + role("FRND")
                + ",'instantiatesCanonical':['https://forms.example/Questionnaire/q|2.0']"));
    histories.add(
        "logical",
        history(
            "Patient/@1",
            "'patient':{'identifier':{'system':'urn:example:mrn','value':'@9'}},'relationship':"
                + Records.concept("urn:example:kin", "SIS")));
    histories.add(
        "both",
        history(
            "Patient/@1",
            "'patient':{'reference':'Patient/@2','identifier':{'value':'@9'}},'relationship':{'text':'Sister'}"));
  }

  @BeforeAll
  static void storeLists() {
    lists = new SearchTable(UnderTest.fhir());
    lists.add("patient", Records.of("List", "Patient/@1"));
    lists.add("group", Records.of("List", "Group/@1"));
    lists.add(
        "two",
        Records.of(
            "List",
            "",
            "'subject':[{'reference':'Patient/@2/_history/3'},{'reference':'https://ehr.example/fhir/Patient/@1'}]"));
    lists.add(
        "logical",
        Records.of("List", "", "'subject':[{'type':'Patient','identifier':{'value':'@9'}}]"));
    lists.add("foreign", Records.of("List", "https://elsewhere.example/Patient/@1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          relationship:not=SIS; twin mother friend both
          relationship:not=urn:example:kin|; sister twin mother friend both
          relationship:below=SIB; sister twin
          relationship:below=http://terminology.hl7.org/CodeSystem/v3-RoleCode|NSIB; twin
          relationship:below=SIS,PRN; sister mother
          relationship:above=NMTH; mother
          relationship:above=SIB;
          relationship:in=http://terminology.hl7.org/ValueSet/v3-FamilyMember; sister twin mother
          relationship:not-in=http://terminology.hl7.org/ValueSet/v3-FamilyMember; friend logical both
          relationship:text=sis; both
          code:text=migra; sister twin
          code:text=migrane; sister
          code:text=aura;
          code:not=a; sister mother friend logical both
          code:missing=false; sister twin
          code=a,b; twin
          code=a\\,b; sister
          code=|a; twin
          code=|a\\,b;
          code=urn:example:c|; sister
          code=x\\|y\\$z; twin
          code=x|y\\$z;
          identifier:of-type=urn:example:types|MR|77; sister
          identifier:of-type=urn:example:types|MR|78; twin
          identifier:of-type=urn:example:other|MR|77;
          identifier:text=record; sister
          _id:not=@sister,@twin,@both; mother friend logical
          _id:missing=true;
          _lastUpdated:missing=false&code=a; twin
          date=2013-01-14; sister mother twin
          date=2013-01-15;
          date=2013-01-14T10:00; sister
          date=2013-01-14T11:00:00+01:00; sister
          date=2013-01-15T00:59:59.999Z; twin
          date=2013-01-15T00:59:59.998Z;
          date=lt2013-01-14T10:00; mother
          date=gt2013-01-14T10:00; twin mother
          date=sa2013-01-14T09:59; sister twin
          patient=@1; sister twin mother
          patient:Patient=@1; sister twin mother
          patient=https://ehr.example/fhir/Patient/@1; sister twin mother
          patient=https://elsewhere.example/Patient/@1; friend
          patient=Patient/@1/_history/2; twin
          patient=Patient/@1/_history/1;
          patient=Patient/@1/_history/2,@2; twin both
          patient=Group/@1;
          patient=@9;
          patient:identifier=@9; logical both
          patient:identifier=urn:example:mrn|@9; logical
          patient:identifier=|@9; both
          patient:identifier=@1;
          patient:missing=true;
          instantiates-canonical=https://forms.example/Questionnaire/q; mother friend
          instantiates-canonical=https://forms.example/Questionnaire/q|2.0; friend
          instantiates-uri=https://forms.example/a; twin
          instantiates-uri=https://forms.example/A;
          instantiates-uri:below=https://forms.example/a; sister twin
          instantiates-uri:below=https://forms.example/; sister twin mother
          instantiates-uri:above=https://forms.example/a/b/c; sister twin
          instantiates-uri:contains=EXAMPLE/ab; mother
          """)
  void tokensReferencesAndUris(String query, @Nullable String expected) {
    histories.assertMatches("FamilyMemberHistory?" + query, expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          subject=@1; patient group two
          subject=Group/@1; group
          subject:Patient=@1; patient two
          subject=Patient/@2; two
          subject=Patient/@2/_history/3; two
          subject=Patient/@1/_history/3;
          subject=@1&subject=@2; two
          subject:identifier=@9; logical
          patient=@1; patient two
          patient=https://elsewhere.example/Patient/@1; foreign
          patient:identifier=@9; logical
          patient:missing=true; group
          """)
  void referencesOfSeveralTypes(String query, @Nullable String expected) {
    lists.assertMatches("List?" + query, expected);
  }
}
