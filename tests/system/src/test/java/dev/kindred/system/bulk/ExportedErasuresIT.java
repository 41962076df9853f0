package dev.kindred.system.bulk;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A warehouse that follows {@code $export?_since} learns of erasures. */
class ExportedErasuresIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final BulkClient bulk = new BulkClient(fhir);
  private final String patient = Records.newPatient();

  @Test
  void anErasedFamilyIsInTheDeletedFilesOnce() {
    fhir.put(Records.minimal("Patient").put("id", patient.substring(8))).expect(201);
    String mother = Records.path(fhir.create(Records.history(patient)));
    String deleted = Records.path(fhir.create(Records.relatedPerson(patient)));
    String moved = Records.id(fhir.create(Records.history(patient)));
    fhir.put(Records.history(Records.newPatient()).put("id", moved)).expect(200);
    String since = bulk.exportFromNow();
    fhir.delete(deleted).expect(204);
    erase(patient);

    ObjectNode manifest = bulk.export(since);

    assertThat(deletions(bulk, manifest)).containsExactlyInAnyOrder(patient, mother, deleted);
    assertThat(manifest.path("output")).isEmpty();
    assertThat(deletions(bulk, since + "&_type=FamilyMemberHistory")).containsExactly(mother);
    assertThat(deletions(bulk, "Patient/" + since)).hasSize(3);
    assertThat(deletions(bulk, "$export?_since=" + manifest.path("transactionTime").asText()))
        .isEmpty();
  }

  @Test
  void aPatientLearnsOfTheirOwnErasuresAlone() {
    String own = Records.path(fhir.create(Records.history(patient)));
    String strangers = Records.path(fhir.create(Records.minimal("FamilyMemberHistory")));
    String since = bulk.exportFromNow();
    erase(own);
    erase(strangers);

    BulkClient confined = new BulkClient(fhir.asPatient(patient));
    assertThat(deletions(confined, since)).containsExactly(own);
    assertThat(deletions(confined, "$export")).isEmpty();
  }

  @Test
  void anIdThatIsInUseAgainIsNoDeletion() {
    ObjectNode record = Records.history(patient).put("id", Records.newId());
    fhir.put(record).expect(201);
    String since = bulk.exportFromNow();
    erase(Records.path(record));
    ObjectNode anew = fhir.put(record).expect(201).json();

    ObjectNode manifest = bulk.export(since);
    assertThat(bulk.lines(manifest, "output")).containsExactly(anew);
    assertThat(deletions(bulk, manifest)).isEmpty();

    erase(Records.path(record));
    assertThat(deletions(bulk, since)).containsExactly(Records.path(record));
  }

  private void erase(String path) {
    fhir.send("POST", path + "/$erase", new byte[0]).expect(200);
  }

  private static List<String> deletions(BulkClient client, String export) {
    return deletions(client, client.export(export));
  }

  private static List<String> deletions(BulkClient client, ObjectNode manifest) {
    return client.lines(manifest, "deleted").stream()
        .map(line -> line.at("/entry/0/request/url").asText())
        .toList();
  }
}
