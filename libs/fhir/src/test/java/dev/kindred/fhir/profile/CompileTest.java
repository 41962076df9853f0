package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.MAIN;
import static dev.kindred.fhir.profile.ProfileFixture.invariant;
import static dev.kindred.fhir.profile.ProfileFixture.profile;
import static dev.kindred.fhir.profile.ProfileFixture.slicedBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CompileTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          nmae min:1                                  | ERROR   | did you mean "name"
          gender max:'2'                              | ERROR   | no wider than the base's 0..1
          name min:3,max:'2'                          | ERROR   | found 3..2
          name max:'many'                             | ERROR   | a number or *
          gender type:[{code:'Address'}]              | ERROR   | allowed: code
          name fixedString:'a'                        | ERROR   | HumanName
          . constraint:[{key:'x-1',expression:'a.('}] | ERROR   | x-1
          . constraint:[{key:'x-1',expression:'%a'}]  | WARNING | unknown variable
          . constraint:[{key:'x-1',xpath:'f:a'}]      | WARNING | x-1: not checked
          gender minValueInteger:1                    | WARNING | cannot be compared
          photo extension:[{url:'http://hl7.org/fhir/StructureDefinition/maxSize',valueDecimal:9}] | WARNING | maxSize is not checked
          communication.language binding:{additional:[{purpose:'required',valueSet:'urn:v',usage:[{}]}]} | WARNING | additional binding to urn:v
          name type:[{code:'HumanName',profile:['urn:p:none']}]          | WARNING | urn:p:none
          maritalStatus binding:{strength:'required',valueSet:'urn:none'} | WARNING | urn:none
          """)
  void whatIsWrongOrCannotRunIsReported(String element, Severity severity, String words) {
    assertThat(ProfileFixture.of("Patient", element).compile())
        .singleElement()
        .satisfies(
            issue -> {
              assertThat(issue.text()).contains(words);
              assertThat(issue.severity()).isEqualTo(severity);
            });
  }

  @Test
  void aDiscriminatorThatCannotRunIsReported() {
    assertThat(
            ProfileFixture.of(
                    "Patient", "name" + slicedBy("value", "given.first()", "open"), "name:a")
                .compile())
        .singleElement()
        .matches(issue -> issue.text().contains("not a simple path"));
  }

  @Test
  void aSpecializationOfItsOwnTypeIsAConstraint() {
    ProfileFixture rig = ProfileFixture.of("Patient", "gender min:1");
    rig.main().put("derivation", "specialization");

    rig.passes("gender:'male'").fails("", "gender", "required");
  }

  @Test
  void anImposedProfileAppliesToo() {
    ProfileFixture rig = ProfileFixture.of("Patient");
    rig.main()
        .setAll(
            ProfileFixture.object(
                "extension:[{url:'"
                    + Definitions.TYPE_URL
                    + "structuredefinition-imposeProfile',valueCanonical:'urn:p:other'}]"));

    assertThat(rig.compile())
        .singleElement()
        .matches(issue -> issue.text().contains("urn:p:other"));
    rig.warns("", "", "not checked", "urn:p:other")
        .and(profile("urn:p:other", "Patient", "gender min:1"))
        .passes("gender:'male'")
        .fails("", "gender", "urn:p:other");
  }

  @Test
  void anInvariantMayNameAPrimitivesValue() {
    ProfileFixture.of(
            "Patient",
            "." + invariant("x-1", "error", "gender.value = 'male'"),
            "name.family" + invariant("x-2", "error", "value.length() < 4"))
        .passes("gender:'male',name:[{family:'Abc'}]")
        .fails("gender:'other'", "", "x-1")
        .fails("gender:'male',name:[{family:'Abcd'}]", "name[0].family", "x-2");
  }

  @Test
  void anR4ProfileMayCarryAnAdditionalBindingOfR5() {
    ProfileFixture.of(
            "Patient",
            "maritalStatus binding:{strength:'example',valueSet:'urn:any',extension:[{url:'http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional',extension:[{url:'purpose',valueCode:'required'},{url:'valueSet',valueCanonical:'urn:v'}]}]}")
        .in(Release.R4)
        .and(ProfileFixture.valueSet("urn:v", "a"))
        .passes("maritalStatus:{coding:[{system:'urn:s',code:'a'}]}")
        .fails("maritalStatus:{coding:[{system:'urn:s',code:'b'}]}", "maritalStatus", "urn:v");
  }

  @Test
  void aBaseMayBeLoadedLater() {
    ProfileFixture rig = ProfileFixture.of("Patient", "identifier:a.value min:1").on("urn:p:base");
    assertThat(rig.compile())
        .singleElement()
        .matches(issue -> !issue.isError() && issue.text().contains("urn:p:base"));
    rig.warns("identifier:[{system:'urn:z'}]", "", "not checked", "urn:p:base")
        .and(
            profile(
                "urn:p:base",
                "Patient",
                "identifier" + slicedBy("value", "system", "open"),
                "identifier:a.system fixedUri:'urn:a'"))
        .passes("identifier:[{system:'urn:z'}]")
        .fails("identifier:[{system:'urn:a'}]", "identifier[0].value", "slice a");
  }

  @ParameterizedTest
  @EnumSource(names = {"R4", "R5"})
  void aSnapshotStandsForABaseThatIsNotLoaded(Release release) {
    ProfileFixture rig = ProfileFixture.of("Patient", "active").on("urn:p:base").in(release);
    JsonNode snapshot =
        Definitions.of(release)
            .canonical(Definitions.TYPE_URL + "Patient")
            .orElseThrow()
            .path("snapshot");
    snapshot
        .path("element")
        .valueStream()
        .filter(element -> element.path("path").asText().equals("Patient.gender"))
        .forEach(element -> ((ObjectNode) element).put("min", 1));
    rig.main().set("snapshot", snapshot);
    rig.passes(
            "id:'a',gender:'male',name:[{text:'a'}],deceasedBoolean:true,managingOrganization:{reference:'Organization/1'}")
        .fails("", "gender", "required")
        .fails("gender:'male',contact:[{gender:'male'}]", "contact[0]", "pat-1");
  }

  @Test
  void circlesEndInAnError() {
    ProfileFixture bases =
        ProfileFixture.of("Patient")
            .on("urn:p:b")
            .and(profile("urn:p:b", "Patient").put("baseDefinition", MAIN));
    assertThat(bases.compile())
        .singleElement()
        .matches(issue -> issue.isError() && issue.text().contains("circle"));
    bases.fails("", "", "circle");
    ProfileFixture.of(
            "Patient", "." + invariant("x-1", "error", "name.all(conformsTo('urn:p:name'))"))
        .and(
            profile(
                "urn:p:name",
                "HumanName",
                "." + invariant("x-2", "error", "conformsTo('urn:p:name')")))
        .fails("name:[{text:'a'}]", "", "a profile");
    ProfileFixture.of("Parameters", "parameter contentReference:'#Parameters.parameter'")
        .fails("parameter:[{name:'a',valueString:'b'}]", "", "back to themselves");
  }

  @Test
  void hugeDefinitionsAreRefused() {
    String[] many = IntStream.range(0, 20_001).mapToObj(i -> "name:s" + i).toArray(String[]::new);
    for (ProfileFixture rig :
        List.of(
            ProfileFixture.of("Patient", many),
            ProfileFixture.of("Patient", "extension.".repeat(5000) + "url"),
            ProfileFixture.of("Patient", "name:" + "a/".repeat(5000) + "a"))) {
      assertThat(rig.compile())
          .singleElement()
          .matches(issue -> issue.isError() && issue.type() == IssueType.TOO_COSTLY);
    }
  }
}
