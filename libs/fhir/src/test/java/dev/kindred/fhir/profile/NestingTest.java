package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.MAIN;
import static dev.kindred.fhir.profile.ProfileFixture.profile;
import static dev.kindred.fhir.profile.ProfileFixture.slicedBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.release.Conversion;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Profiles on types, targets, contained resources, Bundles and other releases. */
class NestingTest {
  private static final ObjectNode NAMED = profile("urn:p:named", "Patient", "name min:1");
  private static final String TO_NAMED = " type:[{code:'Reference',targetProfile:['urn:p:named']}]";

  @Test
  void aFaultInAnotherReleasesFormSaysSo() {
    ProfileFixture r4 = ProfileFixture.of("FamilyMemberHistory", "reasonCode min:1").in(Release.R4);
    ProfileValidator checker =
        new ProfileValidator(
            r4.registry(), (json, from, to) -> Optional.of(Conversion.convert(json, from, to)));

    assertThat(
            checker
                .check(r4.record(""), Release.R5, List.of(ProfileFixture.MAIN))
                .issues(Severity.WARNING))
        .singleElement()
        .satisfies(
            issue -> assertThat(issue.text()).contains("reasonCode", "the record's R4 form"));
    assertThat(r4.check("").get(0).text()).doesNotContain("form");
  }

  @Test
  void aValueConformsToOneOfItsTypesProfiles() {
    ProfileFixture.of(
            "Patient",
            "address type:[{code:'Address',profile:['urn:p:a','urn:p:b']}]",
            "contact.address type:[{code:'Address',profile:['urn:p:a']}]")
        .and(profile("urn:p:a", "Address", "city min:1"))
        .warns("address:[{text:'x'}]", "address[0]", "not checked", "urn:p:b")
        .and(profile("urn:p:b", "Address", "country min:1"))
        .passes("address:[{city:'x'},{country:'NL'}]")
        .fails("address:[{text:'x'}]", "address[0]", "address[0].city", "address[0].country")
        .fails("contact:[{address:{text:'x'}}]", "contact[0].address.city", "urn:p:a", MAIN);
  }

  @Test
  void aTargetIsJudgedByItsTypeAndWhereAtHandByItsProfile() {
    String contained = "subject:[{reference:'#p'}],contained:[{resourceType:'Patient',id:'p'";
    ProfileFixture.of("List", "subject" + TO_NAMED)
        .passes("subject:[{reference:'Device/1'}]")
        .and(NAMED)
        .passes("subject:[{reference:'Patient/1'},{display:'x'}]")
        .passes(contained + ",name:[{text:'a'}]}]")
        .fails(
            "subject:[{reference:'Device/1'}]",
            "subject[0]",
            "a reference to Device; allowed: Patient")
        .fails("subject:[{type:'Device',display:'x'}]", "subject[0]", "allowed: Patient")
        .fails(contained + "}]", "subject[0]", "List.contained[0].name")
        .fails(contained + ",meta:{profile:['urn:p:named']}}]", "contained[0].name", "required");
  }

  @Test
  void aReferenceMayHaveToBeContainedOrVersioned() {
    ProfileFixture.of(
            "List",
            "source type:[{code:'Reference',aggregation:['contained']}]",
            "encounter type:[{code:'Reference',versioning:'specific'}]")
        .passes(
            "source:{reference:'#p'},contained:[{resourceType:'Patient',id:'p'}],encounter:{reference:'Encounter/1/_history/1'}")
        .fails("source:{reference:'Patient/1'}", "source", "contained")
        .fails("encounter:{reference:'Encounter/1'}", "encounter", "with a version");
  }

  @Test
  void aBundlesEntriesAreSlicedAndReferToEachOther() {
    String list =
        "entry:[{fullUrl:'http://a.example/List/1',resource:{resourceType:'List',id:'1',status:'current',mode:'working',subject:[{reference:'Patient/1'}]}}";
    String patient =
        ",{fullUrl:'http://a.example/Patient/1',resource:{resourceType:'Patient',id:'1'}}]";
    ProfileFixture.of(
            "Bundle",
            "entry" + slicedBy("type", "resource", "open"),
            "entry:list min:1",
            "entry:list.resource type:[{code:'List',profile:['urn:p:list']}]")
        .and(profile("urn:p:list", "List", "subject" + TO_NAMED))
        .and(NAMED)
        .passes(list + patient.replace("a.example", "b.example"))
        .fails(list + patient, "entry[0].resource.subject[0]", "Bundle.entry[1].resource.name")
        .fails("entry:[" + patient.substring(1), "entry", "slice list");
  }

  @Test
  void resourcesMayReferToEachOtherInACircle() {
    String linked = "link:[{type:'seealso',other:{reference:'#%s'}}],gender:'male'";
    ProfileFixture.of(
            "Patient",
            "gender min:1",
            "link.other type:[{code:'Reference',targetProfile:['" + MAIN + "']}]")
        .passes(
            linked.formatted("a")
                + ",contained:[{resourceType:'Patient',id:'a',"
                + linked.formatted("b")
                + "},{resourceType:'Patient',id:'b',"
                + linked.formatted("a")
                + "}]");
  }

  @Test
  void aContentReferenceCarriesRulesDown() {
    String nested = "parameter:[{name:'a',part:[{name:'b',part:[{name:'long',valueString:'x'}]}]}]";
    ProfileFixture.of("Parameters", "parameter.name maxLength:1").passes(nested);
    ProfileFixture.of(
            "Parameters",
            "parameter.name maxLength:1",
            "parameter.part contentReference:'#Parameters.parameter'")
        .fails(nested, "parameter[0].part[0].part[0].name", "at most 1");
  }

  @Test
  void aProfileOfAnotherReleaseJudgesTheRecordsViewInIt() {
    ProfileFixture rig =
        ProfileFixture.of("FamilyMemberHistory", "reasonCode min:1").in(Release.R4);
    ReleaseViews views =
        (resource, from, to) ->
            Optional.of(rig.record(resource.has("reason") ? "reasonCode:[{text:'a'}]" : ""));
    ProfileValidator checker = new ProfileValidator(rig.registry(), views);
    ObjectNode outer = ProfileFixture.of("List").record("entry:[{item:{reference:'#h'}}]");
    outer.putArray("contained").add(rig.record("id:'h',meta:{profile:['" + MAIN + "']}"));

    assertThat(
            checker
                .check(rig.record("reason:[{concept:{text:'a'}}]"), Release.R5, List.of(MAIN))
                .profile())
        .isEmpty();
    assertThat(checker.check(outer, Release.R5, List.of()).profile())
        .extracting(Issue::expression)
        .containsExactly("List.contained[0].reasonCode");
    assertThat(
            new ProfileValidator(rig.registry(), ReleaseViews.NONE)
                .check(outer, Release.R5, List.of())
                .profile())
        .singleElement()
        .matches(issue -> issue.text().contains("not checked"));
  }

  @Test
  void aNamedProfileIsLoadedAndOfTheRightType() {
    ProfileFixture.of("List")
        .and(NAMED)
        .warns("meta:{profile:['urn:p:none']}", "meta.profile[0]", "urn:p:none")
        .fails("meta:{profile:['urn:p:named']}", "", "found a List; allowed: a Patient");
  }

  @Test
  void aSliceMayNameItsResourceTypeOnlyThroughAProfile() {
    String entry = "{fullUrl:'urn:e:%s',resource:{resourceType:%s}}";
    String list = entry.formatted(1, "'List',status:'current',mode:'working'");
    ProfileFixture.of(
            "Bundle",
            "entry" + ProfileFixture.slicedBy("type", "resource", "open"),
            "entry:patient",
            "entry:patient.resource type:[{code:'Resource',profile:['urn:p:patient']}]")
        .and(ProfileFixture.profile("urn:p:patient", "Patient", "gender min:1"))
        .passes("entry:[" + list + "," + entry.formatted(2, "'Patient',gender:'male'") + "]")
        .fails(
            "entry:[" + list + "," + entry.formatted(2, "'Patient'") + "]",
            "entry[1].resource.gender",
            "required");
  }

  @Test
  void aReferenceToAnEntryHasThatEntrysType() {
    String entries =
        "entry:[{fullUrl:'urn:e:1',resource:{resourceType:'RelatedPerson',patient:{reference:'urn:e:2'}}},{fullUrl:'urn:e:2',resource:{resourceType:'%s'}}]";
    ProfileFixture.of("Bundle")
        .passes(entries.formatted("Patient"))
        .fails(
            entries.formatted("Device"), "entry[0].resource.patient", "Device", "allowed: Patient");
  }
}
