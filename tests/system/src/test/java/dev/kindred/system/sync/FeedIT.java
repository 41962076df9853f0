package dev.kindred.system.sync;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.intake.MergeClient;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Stack;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code $changes} for the whole server. FollowerKillsIT follows all of one. */
class FeedIT {
  private final Stack stack = Stacks.shared();
  private final FhirClient fhir = stack.fhir();
  private final String one = Records.newPatient();
  private final String two = Records.newPatient();
  private final FhirClient staff =
      fhir.withScopes("user/*.rs", "'patient':['" + one + "','" + two + "']");
  private final Device device = new Device(staff, "$changes?");

  @Test
  void itHoldsEveryKindOfChange() {
    assertThat(device.sync()).isEmpty();
    ObjectNode person = fhir.create(Records.relatedPerson(one));
    String deleted = Records.path(fhir.create(Records.history(one)));
    String erased = Records.path(fhir.create(Records.of("List", two)));
    fhir.create(Records.minimal("List"));
    assertThat(device.sync()).containsExactly(Records.path(person), deleted, erased);

    ObjectNode imported = BulkClient.version(Records.history(one), Records.newId(), 7);
    new BulkClient(fhir).load(List.of(imported)).expect(200);
    fhir.put(Records.with(person, "'gender':'female'")).expect(200);
    fhir.delete(deleted).expect(204);
    fhir.send("POST", erased + "/$erase", new byte[0]).expect(200);
    assertThat(device.sync())
        .containsExactly(Records.path(person), Records.path(imported), "-" + deleted, "-" + erased);

    new MergeClient(fhir).merge(one, two).expect(200);
    assertThat(device.sync())
        .contains(Records.path(person), Records.path(imported))
        .noneMatch(change -> change.startsWith("-"));
    assertThat(device.records())
        .contains(fhir.get(Records.path(person)).json(), fhir.get(Records.path(imported)).json());
    assertThat(device.sync()).isEmpty();
  }

  @Test
  void whatLeavesTheTokensSightIsRemovedAndWhatItNeverSawIsNotNamed() {
    String label =
        "'meta':{'security':[{'system':'http://terminology.hl7.org/CodeSystem/v3-Confidentiality','code':'V'}]}";
    ObjectNode labelled = fhir.create(Records.history(one));
    ObjectNode moved = fhir.create(Records.history(two));
    String hidden = Records.path(fhir.create(Records.history(one, label)));
    assertThat(device.sync()).containsExactly(Records.path(labelled), Records.path(moved));

    fhir.put(Records.with(labelled, label)).expect(200);
    fhir.put(Records.history(Records.newPatient()).put("id", Records.id(moved))).expect(200);
    fhir.delete(hidden).expect(204);

    assertThat(device.sync())
        .containsExactly("-" + Records.path(labelled), "-" + Records.path(moved));
  }

  @Test
  void aWriteThatCommitsLateIsNotMissedAndHoldsUpNoOther() throws SQLException {
    String late = Records.id(fhir.create(Records.history(one)));
    device.sync();
    try (Connection slow = stack.connect();
        java.sql.Statement sql = slow.createStatement()) {
      slow.setAutoCommit(false);
      sql.execute("set local search_path = fmh");
      sql.execute(
          "update resource set version = version + 1 where type = 1 and id = '" + late + "'");
      for (int i = 0; i < 3; i++) {
        String early = Records.path(fhir.create(Records.history(two)));
        assertThat(device.sync()).containsExactly(early);
      }
      slow.commit();
    }

    assertThat(device.sync()).containsExactly("FamilyMemberHistory/" + late);
  }

  @Test
  void typesAreThoseAskedForOrElseThoseOfTheToken() {
    String person = Records.path(fhir.create(Records.relatedPerson(one)));
    String history = Records.path(fhir.create(Records.history(one)));
    FhirClient ofPeople = fhir.withScopes("patient/RelatedPerson.rs", "'patient':'" + one + "'");

    assertThat(new Device(staff, "$changes?_type=FamilyMemberHistory&").sync())
        .containsExactly(history);
    assertThat(new Device(ofPeople, "$changes?").sync()).containsExactly(person);
    ofPeople.get("$changes?_type=List").expectRefusal(403, "List.s");
  }

  @Test
  void aCursorHoldsOnlyForItsOwnRequestAndReach() {
    fhir.create(Records.history(one));
    device.sync();

    staff.get("$changes?_type=List&cursor=" + device.cursor()).expectRefusal(400, "cursor");
    staff.get(one + "/$changes?cursor=" + device.cursor()).expectRefusal(400, "cursor");
    fhir.get("$changes?cursor=" + device.cursor()).expectRefusal(410, "start again");
    staff.get("$changes?patient=" + one).expectRefusal(400, "patient");
  }
}
