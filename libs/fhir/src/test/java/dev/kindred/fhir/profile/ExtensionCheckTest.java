package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.extension;

import dev.kindred.fhir.definitions.Release;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExtensionCheckTest {
  private static final String HL7 = "http://hl7.org/fhir/StructureDefinition/";
  private static final String ON_PATIENT = "context:[{type:'element',expression:'Patient'}]";
  private static final String FLAG = "extension:[{url:'urn:e',valueBoolean:true}]";

  @Test
  void aProfileCountsAnExtensionWhoseDefinitionJudgesItsValue() {
    ProfileFixture.of("Patient", "extension:e min:1,type:[{code:'Extension',profile:['urn:e']}]")
        .warns(FLAG, "extension[0]", "not checked", "urn:e")
        .and(extension("urn:e", ON_PATIENT, ". max:'1'", "value[x] min:1,type:[{code:'boolean'}]"))
        .passes(FLAG)
        .fails("extension:[{url:'urn:f',valueBoolean:true}]", "extension", "url urn:e", "slice e")
        .fails(
            "extension:[{url:'urn:e',valueBoolean:true},{url:'urn:e',valueBoolean:true}]",
            "extension",
            "1..1")
        .fails(
            "extension:[{url:'urn:e',valueString:'y'}]",
            "extension[0].value.ofType(string)",
            "allowed: boolean");
  }

  @Test
  void aComplexExtensionHasOnlyItsOwnParts() {
    String part = "extension:[{url:'urn:e',extension:[{url:'a',valueString:'x'}";
    ProfileFixture.of("Patient")
        .and(
            extension(
                "urn:e",
                ON_PATIENT,
                "extension:a min:1",
                "extension:a.url fixedUri:'a'",
                "extension:a.value[x] type:[{code:'string'}]",
                "value[x] max:'0'"))
        .passes(part + ",{url:'urn:other',valueString:'x'}]}]")
        .fails(part + ",{url:'b',valueString:'x'}]}]", "extension[0].extension[1]", "the url b")
        .fails(part.replace("'a'", "'urn:other'") + "]}]", "extension[0].extension", "slice a")
        .fails(
            part.replace("String", "Code") + "]}]",
            "extension[0].extension[0].value.ofType(code)",
            "allowed: string");
  }

  @ParameterizedTest
  @CsvSource({
    "element,HumanName.family",
    "element,Patient.name.family",
    "element,string",
    "fhirpath,Patient.name.where(use.empty()).family"
  })
  void anExtensionStandsOnlyInItsContext(String type, String expression) {
    ProfileFixture.of("Patient")
        .and(extension("urn:e", "context:[{type:'" + type + "',expression:'" + expression + "'}]"))
        .passes("name:[{_family:{" + FLAG + "}}]")
        .fails("name:[{" + FLAG + "}]", "name[0].extension[0]", "on Patient.name", expression);
  }

  @Test
  void aContextMayBeAnotherExtensionOrAnInvariant() {
    ProfileFixture.of("Patient")
        .and(
            extension(
                "urn:e",
                "context:[{type:'extension',expression:'urn:outer'}],contextInvariant:['%extension.value = true']"))
        .passes("extension:[{url:'urn:outer'," + FLAG + "}]")
        .fails(
            "extension:[{url:'urn:else'," + FLAG + "}]", "extension[0].extension[0]", "urn:outer")
        .fails(
            "extension:[{url:'urn:outer'," + FLAG.replace("true", "false") + "}]",
            "extension[0].extension[0]",
            "only where");
  }

  @ParameterizedTest
  @EnumSource(names = {"R4", "R4B", "R5"})
  void hl7sExtensionsAreCheckedWithoutAProfile(Release release) {
    String parent =
        "extension:[{url:'"
            + HL7
            + "family-member-history-genetics-parent',extension:[{url:'reference',valueReference:{reference:'FamilyMemberHistory/1'}}";
    String type =
        ",{url:'type',valueCodeableConcept:{coding:[{system:'http://terminology.hl7.org/CodeSystem/v3-RoleCode',code:'NMTH'}]}}]}]";
    ProfileFixture.of("FamilyMemberHistory")
        .in(release)
        .passes(parent + type)
        .fails(parent + "]}]", "extension[0].extension", "slice type")
        .fails(
            parent.replace("FamilyMemberHistory/1", "Device/1") + type,
            "extension[0].extension[0].value.ofType(Reference)",
            "allowed: FamilyMemberHistory")
        .warns(
            "extension:[{url:'" + HL7 + "no-such',valueCode:'a'}]", "extension[0]", "not checked");
  }

  @Test
  void modifiersAreToldFromOtherExtensions() {
    String modifier = FLAG.replace("extension", "modifierExtension");
    ProfileFixture.of("Patient")
        .passes(FLAG)
        .warns(modifier, "modifierExtension[0]", "unknown modifier extension urn:e");
    ProfileFixture.of("Patient")
        .and(extension("urn:e", "", ". isModifier:true"))
        .passes(modifier)
        .fails(FLAG, "extension[0]", "allowed: in modifierExtension");
    ProfileFixture.of("Patient")
        .and(extension("urn:e", ""))
        .fails(modifier, "modifierExtension[0]", "allowed: in extension");
  }

  @Test
  void aUrlIsAbsoluteAndHasNoVersion() {
    ProfileFixture.of("Patient")
        .fails(FLAG.replace("urn:e", "e"), "extension[0].url", "absolute")
        .fails(FLAG.replace("urn:e", "urn:e|1"), "extension[0].url", "without a version");
  }
}
