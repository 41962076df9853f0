package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.MAIN;
import static dev.kindred.fhir.profile.ProfileFixture.slicedBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.release.Conversion;
import dev.kindred.fhir.validation.Validator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactionTest {
  private static final String LABEL =
      "[{system:'http://terminology.hl7.org/CodeSystem/v3-ObservationValue',code:'REDACTED',display:'redacted'}]";

  private static void assertRedacts(ProfileFixture rig, String before, String after) {
    ObjectNode record = rig.record(before);
    ObjectNode redacted = Redaction.of(record, Release.R5, MAIN, rig.registry());

    assertThat(redacted)
        .isEqualTo(
            rig.record(after)
                .setAll(ProfileFixture.object("meta:{security:" + LABEL + ",tag:" + LABEL + "}")));
    assertThat(record).isEqualTo(rig.record(before));
    assertThat(Redaction.of(redacted, Release.R5, MAIN, rig.registry())).isEqualTo(redacted);
    assertThat(Validator.of(Release.R5).validate(redacted)).isEmpty();
  }

  @Test
  void prohibitedElementsTypesAndSlicesGoWithTheNarrative() {
    assertRedacts(
        ProfileFixture.of(
            "FamilyMemberHistory",
            "condition.outcome max:'0'",
            "deceasedBoolean",
            "identifier" + slicedBy("value", "system", "open"),
            "identifier:a max:'0',patternIdentifier:{system:'urn:a'}"),
        "text:{status:'generated',div:'<div xmlns=\"http://www.w3.org/1999/xhtml\">fatal</div>'},deceasedString:'young',identifier:[{system:'urn:a'},{system:'urn:b'},{system:'urn:a'}],condition:[{code:{text:'a'},outcome:{text:'fatal'}}]",
        "identifier:[{system:'urn:b'}],condition:[{code:{text:'a'}}]");
  }

  @Test
  void whatCannotStandAloneGoesToo() {
    assertRedacts(
        ProfileFixture.of(
            "Patient",
            "generalPractitioner max:'0'",
            "address.city max:'0'",
            "name.given.extension max:'0'",
            "telecom.system max:'0'"),
        "contained:[{resourceType:'Practitioner',id:'p'}],generalPractitioner:[{reference:'#p'}],address:[{city:'a'},{city:'b',country:'NL'}],telecom:[{system:'phone',value:'1'}],"
            + "name:[{given:['a',null],_given:[{extension:[{url:'urn:e',valueCode:'x'}]},{extension:[{url:'urn:e',valueCode:'x'}]}]}]",
        "address:[{country:'NL'}],name:[{given:['a']}]");
  }

  @Test
  void copiesThatConversionKeepsInExtensionsGoToo() {
    ProfileFixture r4 =
        ProfileFixture.of("FamilyMemberHistory", "reasonReference max:'0'").in(Release.R4);
    ObjectNode paired =
        r4.record(
            "contained:[{resourceType:'Observation',id:'o',status:'final',code:{text:'secret'}}],"
                + "reason:[{concept:{text:'kept'},reference:{reference:'#o'}}],procedure:[{code:{text:'kept'}}]");

    ObjectNode redacted =
        Redaction.of(
            Conversion.convert(paired, Release.R5, Release.R4), Release.R4, MAIN, r4.registry());

    assertThat(redacted.toString()).doesNotContain("secret", "#o", "mirrored");
    assertThat(Conversion.convert(redacted, Release.R4, Release.R5).<ObjectNode>without("meta"))
        .isEqualTo(r4.record("reason:[{concept:{text:'kept'}}],procedure:[{code:{text:'kept'}}]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          R4    | deceased[x] max:'0'           | ageString:'62',deceasedBoolean:false | deceased
          R4    | deceasedDate                  | ageString:'62',deceasedBoolean:false | deceased
          STU3  | instantiatesCanonical max:'0' | definition:[{reference:'Questionnaire/1',display:'x'}] | Questionnaire
          DSTU2 | condition.onset[x] max:'0'    | condition:[{code:{text:'a'},onsetQuantity:{value:44,unit:'Jahre'}}] | 44
          DSTU2 | ageAge.value max:'0'          | ageQuantity:{value:44,unit:'years'} | 44
          """)
  void anElementGoesInWhicheverShapeItIsCarried(
      Release origin, String ban, String members, String secret) {
    ProfileFixture rig = ProfileFixture.of("FamilyMemberHistory", ban);
    ObjectNode stored = Conversion.convert(rig.record(members), origin, Release.R5);

    ObjectNode redacted = Redaction.of(stored, Release.R5, MAIN, rig.registry());

    assertThat(stored.toString()).contains(secret);
    assertThat(redacted.toString()).doesNotContain(secret, "mirrored");
    assertThat(Validator.of(Release.R5).validate(redacted)).isEmpty();
  }

  @Test
  void aCarriedValueOfAnAllowedTypeStays() {
    ProfileFixture rig = ProfileFixture.of("FamilyMemberHistory", "deceasedBoolean");
    ObjectNode stored =
        Conversion.convert(
            rig.record("ageString:'62',deceasedBoolean:false"), Release.R4, Release.R5);

    assertThat(Redaction.of(stored, Release.R5, MAIN, rig.registry()).<ObjectNode>without("meta"))
        .isEqualTo(stored);
  }

  @Test
  void aLargeRecordIsRedactedWhole() {
    assertRedacts(
        ProfileFixture.of("Patient", "name.text max:'0'"),
        "name:[" + "{text:'a'},".repeat(500) + "{family:'b'}]",
        "name:[{family:'b'}]");
  }

  @Test
  void nothingIsReturnedIfTheProhibitionsAreNotKnown() {
    for (ProfileFixture rig :
        List.of(
            ProfileFixture.of("Patient").on("urn:p:none"),
            ProfileFixture.of(
                "Patient", "name type:[{code:'HumanName',profile:['urn:p:none']}]"))) {
      assertThatThrownBy(
              () -> Redaction.of(rig.record("name:[{text:'a'}]"), Release.R5, MAIN, rig.registry()))
          .isInstanceOfSatisfying(
              Refusal.class,
              refusal -> assertThat(refusal.issues().get(0).text()).contains("urn:p:none"));
    }
  }
}
