package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** Requests that come together share round trips and commits, and none shows it. */
class SharedTripsIT {
  private static final int CLIENTS = 32;
  private final FhirClient fhir = Stacks.shared().fhir();

  @Test
  void eachReadGetsItsOwnReply() throws Exception {
    Clients.together(
        CLIENTS,
        client -> {
          String patient = Records.newPatient();
          ObjectNode first =
              fhir.create(
                  Records.history(
                      patient, "'name':'" + "é".repeat(1 + client * client * 80) + "'"));
          String path = Records.path(first);
          for (int round = 0; round < 5; round++) {
            ObjectNode latest =
                fhir.put(Records.with(first, "'date':'" + (2000 + round) + "'").without("meta"))
                    .expect(200)
                    .json();
            Reply read = fhir.get(path).expect(200);
            assertThat(read.json()).isEqualTo(latest);
            fhir.get(path, "If-None-Match", read.header("ETag")).expect(304);
            assertThat(fhir.get(path + "/_history/1").json()).isEqualTo(first);
            assertThat(fhir.get("FamilyMemberHistory?patient=" + patient).entries())
                .map(entry -> entry.path("resource"))
                .containsExactly(latest);
            fhir.get(path + "x").expectRefusal(404, Records.id(first) + "x");
            fhir.get("FamilyMemberHistory?date=day" + client).expectRefusal(400, "day" + client);
          }
          return true;
        });
  }

  @Test
  void aRefusedWriteLeavesTheOthersInItsCommitAlone() throws Exception {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInSameThread()
        .until(
            () -> {
              List<ObjectNode> records = newRecords();
              Clients.together(
                  CLIENTS,
                  client ->
                      fhir.put(
                              records.get(client),
                              "If-Match",
                              client % 4 == 0 ? "W/\"7\"" : "W/\"1\"")
                          .expect(client % 4 == 0 ? 412 : 200));
              assertThat(versions(records))
                  .isEqualTo(
                      IntStream.range(0, CLIENTS)
                          .mapToObj(client -> client % 4 == 0 ? "1" : "2")
                          .toList());
              return someShareACommit(records);
            });
  }

  @RepeatedTest(3)
  void aWriteThatWaitsForALockHoldsNoOtherUpAndNoneIsDoneTwice() throws Exception {
    List<ObjectNode> records = new ArrayList<>(newRecords());
    // It sorts last, so the others in its commit are done, and rolled back, before it gives up.
    String held = "Patient/z" + Records.newId();
    for (int client = 0; client < CLIENTS; client += 4) {
      records.set(client, fhir.create(Records.history(held)));
    }
    CountDownLatch unhindered = new CountDownLatch(CLIENTS - CLIENTS / 4);
    try (Connection holder = Stacks.shared().connect();
        Statement sql = holder.createStatement()) {
      holder.setAutoCommit(false);
      sql.execute("select from fmh.family where patient = '" + held + "' for update");
      Clients.together(
          CLIENTS + 1,
          client -> {
            if (client == CLIENTS) {
              return commitAfter(unhindered, holder);
            }
            fhir.put(records.get(client)).expect(200);
            if (client % 4 != 0) {
              unhindered.countDown();
            }
            return true;
          });
    }
    assertThat(versions(records)).containsOnly("2");
  }

  private static boolean commitAfter(CountDownLatch writes, Connection holder) {
    try {
      assertThat(writes.await(1, TimeUnit.MINUTES)).isTrue();
      holder.commit();
      return true;
    } catch (InterruptedException | SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private List<ObjectNode> newRecords() throws Exception {
    return Clients.together(CLIENTS, client -> fhir.create(Records.minimal("FamilyMemberHistory")));
  }

  private List<String> versions(List<ObjectNode> records) {
    return records.stream()
        .map(record -> Records.versionId(fhir.get(Records.path(record)).json()))
        .toList();
  }

  private static boolean someShareACommit(List<ObjectNode> records) throws SQLException {
    try (Connection connection = Stacks.shared().connect();
        PreparedStatement sql =
            connection.prepareStatement(
                "select count(distinct xmin::text) < count(*) from fmh.resource where version = 2 and id = any(?)")) {
      sql.setObject(1, records.stream().map(Records::id).toArray(String[]::new));
      try (ResultSet rows = sql.executeQuery()) {
        return rows.next() && rows.getBoolean(1);
      }
    }
  }
}
