package dev.kindred.system.search;

import static dev.kindred.system.harness.Records.history;
import static dev.kindred.system.harness.Records.relatedPerson;
import static dev.kindred.system.harness.Records.role;

import dev.kindred.system.harness.Records;
import dev.kindred.system.harness.Stacks;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Modifiers, prefixes and escapes for each kind of parameter, with misses beside the hits. */
class ModifiersIT {
  private static final String ABSENT =
      "{'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/data-absent-reason','valueCode':'unknown'}]}";

  private static SearchTable people;
  private static SearchTable histories;
  private static SearchTable lists;

  @BeforeAll
  static void storePeople() {
    people = new SearchTable(Stacks.shared().fhir());
    person(
        "eve",
        "'name':[{'family':'Smith','given':['Eve']}],'gender':'female','birthDate':'1995-12-31'");
    person(
        "evelyn",
        "'name':[{'family':'Carreño Quiñones','given':['Évelyn']}],'gender':'male','birthDate':'1996-01-01'");
    person("severine", "'name':[{'family':'Schmidt','given':['Severine']}],'birthDate':'1995'");
    person(
        "greek", "'name':[{'family':'Παπαδόπουλος','given':['Οδυσσέας']}],'birthDate':'1995-12'");
    person("russian", "'name':[{'family':'Ёлкина'}],'birthDate':'1950-06-15'");
    person("turkish", "'name':[{'family':'Işık','given':['İpek']}]");
    person("others", "'name':[{'family':'Groß-Øster','given':['김민준','مُحَمَّد']}]");
    person("escaped", "'name':[{'text':'Doe, J$ a|b c\\\\d (x.*)'}]");
    person("absent", "'_birthDate':" + ABSENT + ",'name':[{'_family':" + ABSENT + "}]");
  }

  private static void person(String label, String properties) {
    people.add(label, relatedPerson("Patient/@1", properties));
  }

  @BeforeAll
  static void storeHistories() {
    histories = new SearchTable(Stacks.shared().fhir());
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
    lists = new SearchTable(Stacks.shared().fhir());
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
          given=eve; eve evelyn
          given=ÉVEL; evelyn
          given=ev; eve evelyn
          given=evelyne;
          given=smith;
          given:contains=eve; eve evelyn severine
          given:contains=VERÍ; severine
          given:exact=Eve; eve
          given:exact=eve;
          given:exact=Evelyn;
          given:exact=Évelyn; evelyn
          given:exact=E%CC%81velyn; evelyn
          family=quinones; evelyn
          family=carreno++quin; evelyn
          family=uinones;
          family:exact=Quiñones;
          name=ΠΑΠΑΔΟΠΟΥΛΟΣ; greek
          name=οδυσ; greek
          name=ΟΔΥΣ; greek
          name=елк; russian
          name=ISIK; turkish
          name=ipek; turkish
          name=gross+oster; others
          name=oster; others
          name=김민; others
          name=기;
          name=محمد; others
          phonetic=Smythe; eve severine
          phonetic=Eve+Smythe; eve
          phonetic=Jones;
          phonetic=ёлкина; russian
          name=Doe\\,+J\\$+a\\|b+c\\\\d; escaped
          name=doe+j; escaped
          name=Doe\\,Eve;
          name=Doe,Eve; escaped eve evelyn
          name:contains=(x.*); escaped
          name:contains=e.*e;
          name:contains=%22;
          family:missing=true; escaped absent
          given:missing=false&birthdate:missing=true; turkish others
          birthdate:missing=true; turkish others escaped absent
          gender=http://hl7.org/fhir/administrative-gender|male; evelyn
          gender:not=male&birthdate:missing=false; eve severine greek russian
          gender:not=male,female&birthdate=1995; severine greek
          gender:in=http://hl7.org/fhir/ValueSet/administrative-gender; eve evelyn
          birthdate=eq1995-12; eve greek
          birthdate=ne1995-12; evelyn severine russian
          birthdate=gt1995-12-30; eve evelyn severine greek
          birthdate=gt1995-12-31; evelyn
          birthdate=ge1995-12-31; eve evelyn
          birthdate=lt1995-12; severine russian
          birthdate=le1995-12-31; eve severine greek russian
          birthdate=sa1995-11; eve evelyn greek
          birthdate=eb1995-12-31; russian
          birthdate=eb1996; eve severine greek russian
          birthdate=ap1953; russian
          birthdate=ap1930;
          """)
  void stringsAndDates(String query, @Nullable String expected) {
    people.assertMatches("RelatedPerson?" + query, expected);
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
