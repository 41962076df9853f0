package dev.kindred.system.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Delta sync with {@code $changes}. */
class ChangesIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final String url = patient + "/$changes?";
  private final Device device = new Device(fhir, url);

  @Test
  void changesComeOnceAndDeparturesAsRemovals() {
    assertThat(device.sync()).isEmpty();
    ObjectNode proband =
        fhir.put(Records.minimal("Patient").put("id", patient.substring(8))).json();
    ObjectNode deleted = fhir.create(Records.relatedPerson(patient));
    ObjectNode moved = fhir.create(Records.history(patient));
    ObjectNode erased = fhir.create(Records.of("List", patient));
    fhir.create(Records.minimal("List"));
    assertThat(device.sync())
        .containsExactly(patient, Records.path(deleted), Records.path(moved), Records.path(erased));
    assertThat(device.sync()).isEmpty();

    String other = Records.newPatient();
    fhir.delete(Records.path(deleted)).expect(204);
    fhir.put(Records.history(other).put("id", Records.id(moved))).expect(200);
    fhir.send("POST", Records.path(erased) + "/$erase", new byte[0]).expect(200);
    assertThat(device.sync())
        .containsExactly(
            "-" + Records.path(deleted), "-" + Records.path(moved), "-" + Records.path(erased));
    assertThat(device.records()).containsExactly(proband);
    assertThat(new Device(fhir, other + "/$changes?").sync()).containsExactly(Records.path(moved));

    ObjectNode back = fhir.put(moved.without("meta")).expect(200).json();
    assertThat(device.sync()).containsExactly(Records.path(moved));
    Device fresh = new Device(fhir, url + "_count=1&");
    assertThat(fresh.sync()).hasSize(4);
    assertThat(fresh.records()).containsExactlyInAnyOrder(proband, back);
  }

  @Test
  void pagesHoldTheCountAndTheLastLinksToWhatComesLater() {
    IntStream.range(0, 7)
        .forEach(i -> fhir.create(Records.of(i < 3 ? "RelatedPerson" : "List", patient)));
    List<Reply> pages = fhir.pages(url + "_count=2");
    assertThat(pages.stream().map(page -> page.entries().size())).containsExactly(2, 2, 2, 1);
    ObjectNode later = fhir.create(Records.history(patient));
    assertThat(
            fhir.follow(pages.get(3).link("current").orElseThrow()).entries().stream()
                .map(entry -> entry.path("resource")))
        .containsExactly(later);
  }

  @Test
  void aCopyEndsEqualUnderConcurrentWriters() throws Exception {
    String other = Records.newPatient();
    Device paging = new Device(fhir, url + "_count=3&");
    CountDownLatch writing = new CountDownLatch(6);
    List<Integer> work =
        Clients.together(
            7,
            client -> {
              int done = 0;
              if (client == 6) {
                while (writing.getCount() > 0) {
                  done += paging.sync().size();
                }
                return done;
              }
              try {
                Random random = new Random(client);
                for (; done < 30; done++) {
                  write(random, other);
                }
                return done;
              } finally {
                writing.countDown();
              }
            });
    assertThat(work.get(6)).as("changes seen meanwhile").isGreaterThan(10);
    paging.sync();
    assertThat(paging.records())
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(fhir.get("?_count=1000&patient=" + patient).matches());
  }

  private void write(Random random, String other) {
    String type = Records.TYPES.get(random.nextInt(3));
    String id = patient.substring(8) + "-" + random.nextInt(5);
    Reply reply =
        switch (random.nextInt(8)) {
          case 0 -> fhir.delete(type + "/" + id);
          case 1 -> fhir.send("POST", type + "/" + id + "/$erase", new byte[0]);
          case 2 -> fhir.put(Records.of(type, other).put("id", id));
          case 3 ->
              Bundles.transaction(
                  fhir,
                  Bundles.post(Bundles.newUrn(), Records.history(patient)),
                  Bundles.put(Records.relatedPerson(patient).put("id", id)));
          case 4 -> fhir.post(Records.of(type, patient));
          default -> fhir.put(Records.of(type, patient).put("id", id));
        };
    assertThat(reply.status()).as("%s", reply).isLessThan(300);
  }

  @Test
  void aWriteThatCommitsLateIsNotMissed() throws Exception {
    ObjectNode slow = fhir.create(Records.history(patient));
    device.sync();
    try (Connection held = Stacks.shared().connect();
        Statement sql = held.createStatement()) {
      held.setAutoCommit(false);
      // The update gets its time and its place, and then waits to keep the version that it
      // replaces.
      sql.execute("lock table fmh.superseded in share mode");
      CompletableFuture<Reply> update = CompletableFuture.supplyAsync(() -> fhir.put(slow));
      await()
          .until(
              () -> {
                try (ResultSet waiting =
                    sql.executeQuery(
                        "select from pg_locks where relation = 'fmh.superseded'::regclass and not granted")) {
                  return waiting.next();
                }
              });
      String quick = Records.path(fhir.create(Records.relatedPerson(patient)));
      assertThat(device.sync()).containsExactly(quick);
      held.commit();
      update.join().expect(200);
    }
    assertThat(device.sync()).containsExactly(Records.path(slow));
  }

  @Test
  void aCursorOfLostWritesIsGoneEvenWhenNewOnesPassIt() throws SQLException {
    fhir.create(Records.history(patient));
    device.sync();
    String early = device.cursor();
    fhir.create(Records.history(patient));
    device.sync();
    // What restoring the database's files from after the first sync leaves.
    try (Connection database = Stacks.shared().connect();
        Statement sql = database.createStatement()) {
      sql.execute(
          ("delete from fmh.resource where patient = '%1$s' and seq > 1; delete from fmh.sync_mark where patient = '%1$s' and seq > 1;"
                  + " update fmh.family set seq = 1 where patient = '%1$s'")
              .formatted(patient));
    }
    for (int writes = 0; writes < 3; writes++) {
      fhir.get(url + "cursor=" + device.cursor()).expectRefusal(410, "restore", "without a cursor");
      fhir.create(Records.history(patient));
      new Device(fhir, url).sync();
    }
    assertThat(fhir.get(url + "cursor=" + early).expect(200).entries()).hasSize(3);
  }

  @Test
  void aFamilyIsAlsoNamedByUrlOrIdentifier() {
    String value = Records.newId();
    String remote = "https://other.example/fhir/" + patient;
    String byIdentifier =
        Records.path(
            fhir.create(
                Records.history(
                    patient,
                    "'patient':{'identifier':{'system':'urn:example:mrn','value':'"
                        + value
                        + "'}}")));
    String byUrl = Records.path(fhir.create(Records.relatedPerson(remote)));
    String local =
        Records.path(fhir.create(Records.history("https://ehr.example/fhir/" + patient)));
    assertThat(
            new Device(fhir, "Patient/$changes?identifier=urn:example:mrn|" + value + "&").sync())
        .containsExactly(byIdentifier);
    assertThat(new Device(fhir, "Patient/$changes?patient=" + remote + "&").sync())
        .containsExactly(byUrl);
    assertThat(new Device(fhir, "Patient/$changes?patient=" + patient + "&").sync())
        .containsExactly(local);
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4B", "R4", "STU3", "DSTU2"})
  void changesComeInTheClientsReleaseAndFormat(Release release) {
    String list = Records.path(fhir.create(Records.of("List", patient)));
    fhir.delete(Records.path(fhir.create(Records.history(patient))));
    FhirClient old = fhir.at(release);
    Device copy = new Device(old, url + "_count=1&");
    assertThat(copy.sync()).hasSize(2);
    assertThat(copy.records()).containsExactly(old.get(list).json());
    assertThat(Validators.of(release).validate(old.get(url).json())).noneMatch(Issue::isError);
    assertThat(old.get(url + "_format=xml").expect(200).text())
        .contains("<Bundle", "<List", "value=\"DELETE\"");
  }

  @Test
  void aFaultyRequestNamesItsFault() {
    device.sync();
    fhir.get(url + "cursor=yesterday").expectRefusal(400, "cursor", "yesterday");
    fhir.get(url + "_since=2020").expectRefusal(400, "_since");
    fhir.get(url + "_count=0").expectRefusal(400, "_count");
    fhir.get(url + "_type=Observation").expectRefusal(400, "_type");
    fhir.get(url + "_type=List&cursor=" + device.cursor()).expectRefusal(400, "another _type");
    fhir.get(Records.newPatient() + "/$changes?cursor=" + device.cursor())
        .expectRefusal(400, "another patient");
    fhir.get("Patient/$changes").expectRefusal(400, "identifier");
  }

  @Test
  void aTokenFollowsItsOwnFamilyAndTypes() {
    String history = Records.path(Guarded.system().create(Records.history(patient)));
    String person = Records.path(Guarded.system().create(Records.relatedPerson(patient)));
    assertThat(new Device(Guarded.patient(patient), url).sync()).containsExactly(person, history);
    Guarded.patient(Records.newPatient()).get(url).expectRefusal(403, "own patient");
    FhirClient narrow = Guarded.withScopes("system/FamilyMemberHistory.rs");
    narrow.get(url).expectRefusal(403, "RelatedPerson.s");
    assertThat(new Device(narrow, url + "_type=FamilyMemberHistory&").sync())
        .containsExactly(history);
  }
}
