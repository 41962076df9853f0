package dev.kindred.relatedperson.search;

import static dev.kindred.testing.Records.relatedPerson;

import dev.kindred.testing.SearchTable;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Modifiers, prefixes and escapes for strings and dates, with misses beside the hits. */
@QuarkusTest
class ModifiersTest {
  private static final String ABSENT =
      "{'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/data-absent-reason','valueCode':'unknown'}]}";

  private static SearchTable people;

  @BeforeAll
  static void storePeople() {
    people = new SearchTable(UnderTest.fhir());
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
}
