package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Many clients write at once, and no write is lost. */
class ConcurrentWritesIT {
  private static final int CLIENTS = 32;

  private final FhirClient fhir = Stacks.shared().fhir();

  @Test
  void ifMatchLosesNoUpdate() throws Exception {
    String path = Records.path(fhir.create(Records.history(Records.newPatient())));
    List<String> notes = Clients.together(CLIENTS, client -> addNote(path, "client " + client));

    assertThat(fhir.get(path).json().path("note").findValuesAsText("text"))
        .containsExactlyInAnyOrderElementsOf(notes);
    List<JsonNode> versions = versionsWithoutGaps(path, CLIENTS + 1);
    assertThat(versions)
        .allSatisfy(
            version ->
                assertThat(version.path("note").size() + 1)
                    .isEqualTo(Integer.parseInt(Records.versionId(version))));
  }

  @Test
  void clientsThatPutOneNewIdEachGetAVersion() throws Exception {
    String id = "'id':'" + Records.newId() + "'";
    List<Reply> replies =
        Clients.together(CLIENTS, client -> fhir.put(Records.history(Records.newPatient(), id)));

    assertThat(replies).map(Reply::status).containsOnly(200, 201).containsOnlyOnce(201);
    List<JsonNode> versions = versionsWithoutGaps(Records.path(replies.get(0).json()), CLIENTS);
    assertThat(versions)
        .containsExactlyInAnyOrderElementsOf(replies.stream().map(Reply::json).toList());
  }

  @Test
  void recordsThatTradePatientsDoNotDeadlock() throws Exception {
    List<String> patients = List.of(Records.newPatient(), Records.newPatient());
    List<String> ids = Clients.together(8, client -> moveBackAndForth(patients, client));

    assertThat(fhir.find("RelatedPerson?patient=" + patients.get(0)))
        .containsExactlyInAnyOrder(ids.get(0), ids.get(2), ids.get(4), ids.get(6));
  }

  private String moveBackAndForth(List<String> patients, int client) {
    String id = Records.newId();
    for (int move = 0; move <= 10; move++) {
      fhir.put(Records.relatedPerson(patients.get((client + move) % 2)).put("id", id))
          .expect(move == 0 ? 201 : 200);
    }
    return id;
  }

  private String addNote(String path, String note) {
    // Each refusal means that another client has finished.
    for (int attempt = 0; attempt < CLIENTS; attempt++) {
      Reply current = fhir.get(path).expect(200);
      ObjectNode record = current.json();
      record.withArrayProperty("note").addObject().put("text", note);
      Reply reply = fhir.put(record, "If-Match", current.header("ETag"));
      if (reply.status() == 200) {
        return note;
      }
      reply.expectRefusal(412);
    }
    throw new AssertionError(note + " was refused more often than there are other clients");
  }

  private List<JsonNode> versionsWithoutGaps(String path, int count) {
    List<JsonNode> versions =
        fhir.get(path + "/_history").entries().stream().map(e -> e.path("resource")).toList();
    assertThat(versions)
        .map(Records::versionId)
        .isEqualTo(IntStream.range(0, count).mapToObj(i -> String.valueOf(count - i)).toList());
    assertThat(versions).map(Records::lastUpdated).isSortedAccordingTo(Comparator.reverseOrder());
    return versions;
  }
}
