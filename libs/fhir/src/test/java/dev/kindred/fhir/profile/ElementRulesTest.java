package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.MAIN;
import static dev.kindred.fhir.profile.ProfileFixture.invariant;
import static dev.kindred.fhir.profile.ProfileFixture.valueSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ElementRulesTest {
  private static final String HISTORY = "FamilyMemberHistory";
  private static final String ABSENT =
      "{extension:[{url:'http://hl7.org/fhir/StructureDefinition/data-absent-reason',valueCode:'unknown'}]}";

  @Test
  void aMissingElementDoesNotAlsoBreakTheInvariantOnIt() {
    ProfileFixture.of(
            "Patient",
            "identifier" + ProfileFixture.invariant("digits", "error", "value.matches('^[0-9]+$')"),
            "identifier.value min:1")
        .passes("identifier:[{value:'1'}]")
        .fails("identifier:[{value:'a'}]", "identifier[0]", "digits")
        .fails("identifier:[{system:'urn:a'}]", "identifier[0].value", "required");
  }

  @Test
  void cardinalityIsCountedInEachOwner() {
    ProfileFixture.of("Patient", "name min:1,max:'2'", "name.family min:1", "photo max:'0'")
        .passes("name:[{family:'A'}]")
        .passes("name:[{_family:" + ABSENT + "}]")
        .fails("", "name", "found nothing", "allowed: 1..2", MAIN)
        .fails("name:[{family:'A'},{family:'B'},{family:'C'}]", "name", "found 3 values")
        .fails("name:[{family:'A'},{text:'B'}]", "name[1].family", "required")
        .fails("name:[{family:'A'}],photo:[{title:'x'}]", "photo[0]", "allowed: none");
  }

  @Test
  void aFixedValueAllowsNothingElseAndAPatternAllowsMore() {
    String married = "{coding:[{system:'urn:s',code:'M'}]}";
    String more =
        "maritalStatus:{coding:[{system:'urn:t',code:'1'},{system:'urn:s',code:'M',display:'m'}]}";
    ProfileFixture.of(
            "Patient", "maritalStatus fixedCodeableConcept:" + married, "gender fixedCode:'male'")
        .passes("gender:'male',maritalStatus:" + married)
        .fails(more, "maritalStatus", "allowed: exactly")
        .fails("gender:'other'", "gender", "found \"other\"; allowed: only \"male\"")
        .fails("_gender:" + ABSENT, "gender", "found no value");
    ProfileFixture.of("Patient", "maritalStatus patternCodeableConcept:" + married)
        .passes(more)
        .fails(
            "maritalStatus:{coding:[{system:'urn:t',code:'M'}]}",
            "maritalStatus",
            "coding.system differs")
        .fails(
            "maritalStatus:{coding:[{system:'urn:s',code:'1'},{system:'urn:t',code:'M'}]}",
            "maritalStatus",
            "a value that has");
  }

  @Test
  void aChoiceIsNarrowedByItsTypesOrByTheNamesInADifferential() {
    ProfileFixture.of(HISTORY, "deceased[x] type:[{code:'boolean'}]")
        .passes("deceasedBoolean:true")
        .fails("deceasedString:'young'", "deceased.ofType(string)", "allowed: boolean");
    ProfileFixture.of(HISTORY, "deceasedBoolean fixedBoolean:true", "deceasedDate")
        .passes("deceasedDate:'2001'")
        .fails("deceasedBoolean:false", "deceased.ofType(boolean)", "only true")
        .fails("deceasedString:'young'", "deceased.ofType(string)", "allowed: boolean, date");
    ProfileFixture.of(HISTORY, "deceasedString max:'0'")
        .passes("deceasedDate:'2001'")
        .fails("deceasedString:'young'", "deceased.ofType(string)", "allowed: none");
    ProfileFixture.of(HISTORY, "deceased[x]:deceasedAge", "deceased[x]:deceasedAge.unit min:1")
        .passes("deceasedString:'young'")
        .fails(
            "deceasedAge:{value:3,code:'a',system:'http://unitsofmeasure.org'}",
            "deceased.ofType(Age).unit",
            "required");
  }

  @Test
  void textIsMeasuredInCharacters() {
    ProfileFixture.of(
            HISTORY,
            "name maxLength:3,extension:[{url:'http://hl7.org/fhir/StructureDefinition/regex',valueString:'[^0-9]+'}]",
            "date.value min:1")
        .passes("name:'a😀c'")
        .fails("name:'abcd'", "name", "found 4 characters; allowed: at most 3")
        .fails("name:'a1'", "name", "matches")
        .fails("_date:" + ABSENT, "date", "only extensions");
  }

  @Test
  void boundsHoldForNumbersDatesAndQuantities() {
    String age = "ageAge:{system:'http://unitsofmeasure.org',";
    ProfileFixture.of(
            "Patient",
            "multipleBirth[x] minValueInteger:1,maxValueInteger:8",
            "birthDate minValueDate:'1900-01-01'")
        .passes("multipleBirthInteger:8,birthDate:'1900'")
        .passes("multipleBirthBoolean:true")
        .fails("multipleBirthInteger:9", "multipleBirth.ofType(integer)", "at most 8")
        .fails("multipleBirthInteger:0", "multipleBirth.ofType(integer)", "at least 1")
        .fails("birthDate:'1899-12-31'", "birthDate", "at least");
    ProfileFixture.of(
            HISTORY,
            "age[x] maxValueQuantity:{value:2,system:'http://unitsofmeasure.org',code:'a'}",
            "date maxValueQuantity:{value:1,system:'http://unitsofmeasure.org',code:'d'}")
        .passes(age + "value:24,code:'mo'},date:'2020'")
        .fails(age + "value:25,code:'mo'}", "age.ofType(Age)", "at most")
        .warns(age + "value:25,code:'Ms'}", "age.ofType(Age)", "not checked")
        .fails("date:'9000'", "date", "now plus");
  }

  @ParameterizedTest
  @CsvSource({"required,ERROR", "extensible,WARNING", "preferred,INFORMATION"})
  void aBindingsStrengthGivesTheSeverity(String strength, Severity severity) {
    ProfileFixture.of(
            HISTORY, "condition.code binding:{strength:'" + strength + "',valueSet:'urn:v'}")
        .warns(
            "condition:[{code:{coding:[{system:'urn:s',code:'a'}]}},{code:{coding:[{system:'urn:s',code:'b'}]}}]",
            "condition[0].code",
            "not checked",
            "urn:v")
        .and(valueSet("urn:v", "a"))
        .passes("condition:[{code:{coding:[{system:'urn:t',code:'z'},{system:'urn:s',code:'a'}]}}]")
        .gives(
            severity,
            "condition:[{code:{coding:[{system:'urn:s',code:'b'}]}}]",
            "condition[0].code",
            "urn:s|b",
            "urn:v");
  }

  @Test
  void aBindingMayOnlyTightenTheReleasesOwn() {
    ProfileFixture.of("Patient", "maritalStatus binding:{strength:'required'}")
        .passes(
            "maritalStatus:{coding:[{system:'http://terminology.hl7.org/CodeSystem/v3-MaritalStatus',code:'M'}]}")
        .fails("maritalStatus:{text:'wed'}", "maritalStatus", "found no code");
    ProfileFixture.of(
            "Patient",
            "maritalStatus binding:{strength:'example',valueSet:'urn:none',additional:[{purpose:'maximum',valueSet:'urn:v'}]}")
        .and(valueSet("urn:v", "a"))
        .passes("maritalStatus:{text:'wed'}")
        .fails("maritalStatus:{coding:[{system:'urn:s',code:'b'}]}", "maritalStatus", "allowed: a");
  }

  @Test
  void invariantsAreReportedByKeyAndSeverity() {
    ProfileFixture.of(
            HISTORY,
            "." + invariant("x-1", "error", "name.exists() or note.exists()"),
            "name" + invariant("x-2", "warning", "length() > 1"))
        .passes("name:'Jo'")
        .fails("", "", "x-1: found no name, no note; rule: As stated")
        .warns("name:'J'", "name", "x-2: found \"J\"");
  }

  @Test
  void anInvariantThatLacksWhatItNeedsNeitherPassesNorFails() {
    String coded = "relationship:{coding:[{system:'urn:s',code:'b'}]}";
    ProfileFixture.of(HISTORY, "relationship" + invariant("x-1", "error", "memberOf('urn:v')"))
        .warns(coded, "relationship", "not checked", "x-1", "urn:v")
        .and(valueSet("urn:v", "a"))
        .passes(coded.replace("'b'", "'a'"))
        .fails(coded, "relationship", "x-1");
    ProfileFixture.of(HISTORY, "patient" + invariant("x-1", "error", "resolve().active.exists()"))
        .warns("", "patient", "not checked")
        .passes("contained:[{resourceType:'Patient',id:'p',active:true}],patient:{reference:'#p'}")
        .fails(
            "contained:[{resourceType:'Patient',id:'p'}],patient:{reference:'#p'}",
            "patient",
            "x-1");
  }

  @Test
  void anUnmetObligationToPopulateIsAWarning() {
    ProfileFixture.of(
            "Patient",
            "gender extension:[{url:'http://hl7.org/fhir/StructureDefinition/obligation',extension:[{url:'code',valueCode:'SHALL:populate'}]}]")
        .passes("gender:'male'")
        .warns("", "gender", "SHALL:populate");
  }

  @Test
  void aFaultIsReportedOnce() {
    ProfileFixture.of(
            "Patient",
            "gender min:1,patternCode:'male',binding:{strength:'required',valueSet:'urn:v'}",
            "." + invariant("x-1", "error", "gender.exists() implies gender.length() > 3"))
        .and(valueSet("urn:v", "male"))
        .fails("gender:'other'", "gender", "only \"male\"")
        .fails("gender:'m'", "gender", "allowed: male, female")
        .fails("gendr:'male'", "gendr", "gender");
  }

  @Test
  void errorsComeFirstAndEndAtAHundred() {
    List<Issue> issues =
        ProfileFixture.of(
                "Patient", "." + invariant("x-1", "warning", "false"), "name.family min:1")
            .check("name:[" + "{text:'a'},".repeat(500) + "{text:'a'}]");
    assertThat(issues).hasSize(102);
    assertThat(issues.get(100).type()).isEqualTo(IssueType.TOO_COSTLY);
    assertThat(issues.get(101).severity()).isEqualTo(Severity.WARNING);
  }
}
