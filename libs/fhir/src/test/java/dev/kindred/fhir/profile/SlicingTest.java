package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.extension;
import static dev.kindred.fhir.profile.ProfileFixture.profile;
import static dev.kindred.fhir.profile.ProfileFixture.slicedBy;
import static dev.kindred.fhir.profile.ProfileFixture.valueSet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.junit.jupiter.api.Test;

class SlicingTest {
  private static final String A = "{system:'urn:a',value:'1'}";
  private static final String B = "{system:'urn:b',value:'1'}";
  private static final String OTHER = "{system:'urn:z',value:'1'}";

  private static ProfileFixture identifiers(String slicing) {
    return ProfileFixture.of(
        "Patient",
        "identifier" + slicing,
        "identifier:a min:1,max:'1'",
        "identifier:a.system fixedUri:'urn:a'",
        "identifier:a.value min:1",
        "identifier:b patternIdentifier:{system:'urn:b'}");
  }

  private static String ids(String... items) {
    return "identifier:[" + String.join(",", items) + "]";
  }

  @Test
  void anOpenSlicingPassesOverOtherValues() {
    identifiers(slicedBy("value", "system", "open"))
        .passes(ids(OTHER, B, A))
        .fails(ids(B), "identifier", "found nothing with system \"urn:a\"", "slice a")
        .fails(ids(A, A), "identifier", "found 2 values", "1..1")
        .fails(ids("{system:'urn:a'}"), "identifier[0].value", "slice a");
  }

  @Test
  void aSlicingMayBeClosedOrderedOrOpenAtTheEnd() {
    identifiers(slicedBy("value", "system", "closed"))
        .passes(ids(B, A))
        .fails(ids(A, OTHER), "identifier[1]", "in no slice", "b with system \"urn:b\"");
    identifiers(slicedBy("value", "system", "openAtEnd"))
        .passes(ids(A, B, OTHER))
        .fails(ids(A, OTHER, B), "identifier[2]", "only at the end");
    identifiers(slicedBy("value", "system", "open").replace("rules", "ordered:true,rules"))
        .passes(ids(A, OTHER, B))
        .fails(ids(B, A), "identifier[1]", "the order a, b");
  }

  @Test
  void withoutIdsTheOrderOfElementsTellsTheirSlice() {
    ProfileFixture rig = identifiers(slicedBy("value", "system", "open"));
    rig.main()
        .path("differential")
        .path("element")
        .forEach(element -> ((ObjectNode) element).remove("id"));
    rig.passes(ids(A, "{system:'urn:b'}"))
        .fails(ids("{system:'urn:a'}"), "identifier[0].value", "slice a");
  }

  @Test
  void aMissingSliceIsNotAlsoAMissingElement() {
    identifiers(slicedBy("value", "system", "open") + ",min:1").fails("", "identifier", "slice a");
  }

  @Test
  void aPatternFurtherUpOrARequiredSliceFurtherDownGivesTheValue() {
    String typed = ids("{type:{coding:[{system:'urn:t',code:'x'},{system:'urn:s',code:'MR'}]}}");
    ProfileFixture.of(
            "Patient",
            "identifier" + slicedBy("value", "type.coding.system", "open"),
            "identifier:a",
            "identifier:a.type patternCodeableConcept:{coding:[{system:'urn:s',code:'MR'}]}",
            "identifier:a.value min:1")
        .passes(ids("{type:{text:'x'}}"))
        .fails(typed, "identifier[0].value", "slice a");
    ProfileFixture.of(
            "Patient",
            "identifier" + slicedBy("value", "type.coding.code", "open"),
            "identifier:a",
            "identifier:a.type.coding" + slicedBy("value", "code", "open"),
            "identifier:a.type.coding:mr min:1",
            "identifier:a.type.coding:mr.code fixedCode:'MR'",
            "identifier:a.value min:1")
        .passes(ids(OTHER))
        .fails(typed, "identifier[0].value", "slice a");
  }

  @Test
  void aRequiredBindingTellsASliceOnceItsValueSetIsLoaded() {
    String other = "reason:[{concept:{coding:[{system:'urn:s',code:'z'}]}}]";
    ProfileFixture.of(
            "FamilyMemberHistory",
            "reason" + slicedBy("value", "$this", "closed"),
            "reason:a min:1,binding:{strength:'required',valueSet:'urn:v'}")
        .warns(other, "reason[0]", "not checked", "urn:v")
        .fails("", "reason", "slice a")
        .and(valueSet("urn:v", "a"))
        .passes(other.replace("'z'", "'a'"));
  }

  @Test
  void slicesByPresenceAndByPosition() {
    ProfileFixture.of(
            "Patient",
            "name" + slicedBy("exists", "period", "closed"),
            "name:old",
            "name:old.period min:1",
            "name:now max:'1'",
            "name:now.period max:'0'")
        .passes("name:[{text:'a'},{period:{end:'2000'}},{period:{end:'2001'}}]")
        .fails("name:[{text:'a'},{text:'b'}]", "name", "period absent", "slice now");
    ProfileFixture.of(
            "Patient",
            "name" + slicedBy("position", "$this", "open"),
            "name:first min:1,max:'1'",
            "name:first.family min:1")
        .passes("name:[{family:'a'},{text:'b'}]")
        .fails("name:[{text:'b'},{family:'a'}]", "name[0].family", "slice first");
  }

  @Test
  void slicesByTheTypeOfAChildOrATarget() {
    ProfileFixture.of(
            "FamilyMemberHistory",
            "condition" + slicedBy("type", "onset", "open"),
            "condition:told max:'1'",
            "condition:told.onset[x] type:[{code:'string'}]")
        .passes(
            "condition:[{code:{text:'a'},onsetString:'x'},{code:{text:'a'},onsetPeriod:{end:'2000'}}]")
        .fails(
            "condition:[{code:{text:'a'},onsetString:'x'},{code:{text:'a'},onsetString:'y'}]",
            "condition",
            "slice told");
    ProfileFixture.of(
            "List",
            "entry" + slicedBy("type", "item.resolve()", "closed"),
            "entry:p",
            "entry:p.item type:[{code:'Reference',targetProfile:['http://hl7.org/fhir/StructureDefinition/Patient']}]")
        .passes("entry:[{item:{reference:'Patient/1'}}]")
        .warns("entry:[{item:{display:'someone'}}]", "entry[0]", "not checked")
        .fails("entry:[{item:{reference:'Device/1'}}]", "entry[0]", "in no slice");
  }

  @Test
  void slicesByProfile() {
    ProfileFixture.of(
            "Patient",
            "telecom" + slicedBy("profile", "$this", "open"),
            "telecom:mail min:1,type:[{code:'ContactPoint',profile:['urn:p:mail']}]")
        .warns("telecom:[{system:'phone'}]", "telecom[0]", "not checked", "urn:p:mail")
        .and(profile("urn:p:mail", "ContactPoint", "system min:1,fixedCode:'email'"))
        .passes("telecom:[{system:'phone'},{system:'email'}]")
        .fails("telecom:[{system:'phone'}]", "telecom", "slice mail");
  }

  @Test
  void aDiscriminatorLeadsThroughExtensionsTypesAndReferences() {
    ProfileFixture.of(
            "Patient",
            "name" + slicedBy("value", "extension('urn:e').value.ofType(code)", "open"),
            "name:a",
            "name:a.extension:e min:1,type:[{code:'Extension',profile:['urn:e']}]",
            "name:a.extension:e.valueCode fixedCode:'a'",
            "name:a.family min:1")
        .and(extension("urn:e", ""))
        .passes("name:[{extension:[{url:'urn:e',valueCode:'b'},{url:'urn:f',valueCode:'a'}]}]")
        .fails("name:[{extension:[{url:'urn:e',valueCode:'a'}]}]", "name[0].family", "slice a");
    String entry =
        "entry:[{item:{reference:'#p'}}],contained:[{resourceType:'Patient',id:'p',gender:'male'}]";
    ProfileFixture.of(
            "List",
            "entry" + slicedBy("value", "item.resolve().gender", "open"),
            "entry:man",
            "entry:man.flag min:1",
            "entry:man.item type:[{code:'Reference',targetProfile:['urn:p:man']}]")
        .and(profile("urn:p:man", "Patient", "gender fixedCode:'male'"))
        .passes(entry.replace("male", "other"))
        .fails(entry, "entry[0].flag", "slice man");
  }

  @Test
  void aDerivedProfileNarrowsAndReslices() {
    ObjectNode base =
        identifiers(slicedBy("value", "system", "open")).main().put("url", "urn:p:base");
    ProfileFixture.of(
            "Patient",
            "identifier.value maxLength:2",
            "identifier:b" + slicedBy("value", "use", "open"),
            "identifier:b/old max:'1'",
            "identifier:b/old.use fixedCode:'old'",
            "identifier:b/old.period min:1")
        .on("urn:p:base")
        .and(base)
        .passes(ids(A, B, "{system:'urn:z',use:'old'}"))
        .fails(ids(B), "identifier", "slice a")
        .fails(ids("{system:'urn:a',value:'123'}"), "identifier[0].value", "at most 2")
        .fails(ids(A, "{system:'urn:b',use:'old'}"), "identifier[1].period", "slice b > old");
  }

  @Test
  void aSliceOfATypesProfileIsNarrowedByItsName() {
    ProfileFixture.of(
            "Patient",
            "maritalStatus type:[{code:'CodeableConcept',profile:['urn:p:concept']}]",
            "maritalStatus.coding:s min:1")
        .and(
            profile(
                "urn:p:concept",
                "CodeableConcept",
                "coding" + slicedBy("value", "system", "open"),
                "coding:s",
                "coding:s.system fixedUri:'urn:s'"))
        .passes("maritalStatus:{coding:[{system:'urn:s'}]}")
        .fails(
            "maritalStatus:{coding:[{system:'urn:t'}]}",
            "maritalStatus.coding",
            "system \"urn:s\"");
  }

  @Test
  void theDefaultSliceTakesTheRestAndAValueFitsOneSlice() {
    ProfileFixture.of(
            "Patient",
            "identifier" + slicedBy("pattern", "$this", "closed"),
            "identifier:a patternIdentifier:{system:'urn:a'}",
            "identifier:old patternIdentifier:{use:'old'}",
            "identifier:@default",
            "identifier:@default.type min:1")
        .passes(ids(A, "{type:{text:'x'}}"))
        .fails(ids(OTHER), "identifier[0].type", "@default")
        .fails(ids("{system:'urn:a',use:'old'}"), "identifier[0]", "fits the slices a and old");
  }

  @Test
  void withoutADiscriminatorASliceTakesWhatMeetsItsRules() {
    ProfileFixture.of(
            "Patient",
            "name slicing:{description:'by content',rules:'closed'}",
            "name:a",
            "name:a.family min:1",
            "name:b",
            "name:b.given min:1")
        .passes("name:[{family:'a',given:['b']},{given:['b']}]")
        .fails("name:[{text:'a'}]", "name[0]", "in no slice");
  }
}
