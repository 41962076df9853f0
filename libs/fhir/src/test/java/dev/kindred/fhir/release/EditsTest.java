package dev.kindred.fhir.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A client reads a record in its own release, changes it, and writes it back. */
class EditsTest {
  private static final String FMH = "FamilyMemberHistory";
  private static final String PAIRS =
      "'reason':[{'concept':{'text':'a'},'reference':{'reference':'Condition/a'}},"
          + "{'concept':{'text':'b'},'reference':{'reference':'Condition/b'}}]";

  /** The edit sets members of the view, and null removes one. */
  private static ObjectNode edited(ObjectNode record, Release home, Release client, String edit) {
    ObjectNode view = Conversion.convert(record, home, client);
    Sketches.object(edit)
        .properties()
        .forEach(member -> Fragments.setOrRemove(view, member.getKey(), member.getValue()));
    assertThat(Conversion.errors(view, client)).isEmpty();
    ObjectNode back = Conversion.convert(view, client, home);
    assertThat(Conversion.errors(back, home)).isEmpty();
    return back;
  }

  private static void assertEdit(
      String type, String before, Release client, String edit, String after) {
    assertThat(edited(Sketches.record(type, before), Release.R5, client, edit))
        .isEqualTo(Sketches.record(type, after));
  }

  @Test
  void aNewNoteLeavesWhatTheClientCannotSee() {
    String unseen =
        PAIRS + ",'participant':[{'actor':{'display':'A'}}],'procedure':[{'code':{'text':'x'}}]";
    for (Release client : List.of(Release.R4B, Release.R4, Release.STU3)) {
      assertEdit(FMH, unseen, client, "'note':[{'text':'n'}]", unseen + ",'note':[{'text':'n'}]");
    }
    assertEdit(
        FMH, unseen, Release.DSTU2, "'note':{'text':'n'}", unseen + ",'note':[{'text':'n'}]");
  }

  @Test
  void anEditedReasonLosesItsPairingAndTheOthersKeepTheirs() {
    assertEdit(
        FMH,
        PAIRS,
        Release.R4,
        "'reasonCode':[{'text':'new'},{'text':'b'}]",
        "'reason':[{'concept':{'text':'b'},'reference':{'reference':'Condition/b'}},"
            + "{'concept':{'text':'new'}},{'reference':{'reference':'Condition/a'}}]");
  }

  @Test
  void deletedReasonsDoNotComeBack() {
    assertEdit(FMH, PAIRS, Release.R4, "'reasonCode':null,'reasonReference':null", "");
  }

  @Test
  void aContainedResourceOutlivesTheDeletedReasonThatNamedIt() {
    String contained =
        "'contained':[{'resourceType':'Observation','id':'o','status':'final','code':{'text':'x'}}],";
    assertEdit(
        FMH,
        contained + "'reason':[{'concept':{'text':'a'},'reference':{'reference':'#o'}}]",
        Release.R4,
        "'reasonCode':null,'reasonReference':null",
        contained + "'extension':[{'url':'<K>unreferenced','valueReference':{'reference':'#o'}}]");
  }

  @Test
  void aReasonThatAnotherToolCarriedIsAddedToTheOthers() {
    ObjectNode r4 =
        Sketches.record(
            FMH,
            "'reasonCode':[{'text':'b'}],'extension':[{'url':'<5.0>FamilyMemberHistory.reason','extension':["
                + "{'url':'<5.0>FamilyMemberHistory.reason.concept','valueCodeableConcept':{'text':'a'}}]}]");

    assertThat(Conversion.convert(r4, Release.R4, Release.R5))
        .isEqualTo(
            Sketches.record(FMH, "'reason':[{'concept':{'text':'a'}},{'concept':{'text':'b'}}]"));
  }

  @Test
  void aChangedOrDeletedGenderOverridesTheCarriedSex() {
    String sex =
        "'sex':{'coding':[{'system':'<F>administrative-gender','code':'male'}],'text':'man'}";
    assertEdit(
        FMH,
        sex,
        Release.STU3,
        "'gender':'other'",
        "'sex':{'coding':[{'system':'<F>administrative-gender','code':'other','display':'Other'}]}");
    assertEdit(FMH, sex, Release.STU3, "'gender':null", "");
  }

  @Test
  void anEditOfTheOneNoteLeavesTheLaterOnes() {
    String notes = "'note':[{'text':'a','authorString':'A'},{'text':'b'}]";
    assertEdit(
        FMH, notes, Release.DSTU2, "'note':{'text':'new'}", "'note':[{'text':'new'},{'text':'b'}]");
    assertEdit(
        "List", notes, Release.DSTU2, "'note':'new'", "'note':[{'text':'new'},{'text':'b'}]");
    assertEdit("List", notes, Release.DSTU2, "'note':null", "'note':[{'text':'b'}]");
  }

  @Test
  void anElementThatTheClientSetsReplacesTheCarriedOne() {
    assertEdit(
        "List",
        "'source':{'reference':'Organization/1'}",
        Release.R4,
        "'source':{'reference':'Patient/1'}",
        "'source':{'reference':'Patient/1'}");
  }

  @Test
  void aCarriedElementGoesWithWhatItDependedOn() {
    assertEdit(FMH, "'ageString':'old','estimatedAge':true", Release.DSTU2, "'ageString':null", "");
    assertEdit(
        "List",
        "'source':{'reference':'Patient/1','type':'Patient'}",
        Release.STU3,
        "'source':{'reference':'Device/1','extension':[{'url':'<4.0>Reference.type','valueUri':'Patient'}]}",
        "'source':{'reference':'Device/1'}");
  }

  @Test
  void aHistoryThatAnR5ClientCompletesIsNoLongerNotDone() {
    ObjectNode notDone = Sketches.record(FMH, "'status':'partial','notDone':true");

    assertThat(edited(notDone, Release.STU3, Release.R5, "'status':'completed'"))
        .isEqualTo(Sketches.record(FMH, ""));
  }

  @Test
  void aDeathReplacesTheCarriedSignOfLife() {
    ObjectNode alive = Sketches.record(FMH, "'ageString':'62','deceasedBoolean':false");

    assertThat(edited(alive, Release.R4, Release.R5, "'ageString':null,'deceasedDate':'2024'"))
        .isEqualTo(Sketches.record(FMH, "'deceasedDate':'2024'"));
  }

  @Test
  void aBirthDateReplacesACarriedAge() {
    ObjectNode aged = Sketches.record(FMH, "'ageQuantity':{'value':7,'unit':'summers'}");

    assertThat(edited(aged, Release.DSTU2, Release.R5, "'bornDate':'1950'"))
        .isEqualTo(Sketches.record(FMH, "'bornDate':'1950'"));
  }

  @Test
  void aDefaultThatTheClientReplacesLosesItsMark() {
    ObjectNode r5 =
        Conversion.convert(
            Sketches.record("Patient", "'communication':[{'language':{'text':'Dutch'}}]"),
            Release.R4,
            Release.R5);
    ((ObjectNode) r5.at("/communication/0/language/coding/0")).put("code", "nl");

    assertThat(Conversion.convert(r5, Release.R5, Release.R4))
        .isEqualTo(
            Sketches.record(
                "Patient",
                "'communication':[{'language':{'coding':[{'system':'urn:ietf:bcp:47','code':'nl'}]}}]"));
  }
}
