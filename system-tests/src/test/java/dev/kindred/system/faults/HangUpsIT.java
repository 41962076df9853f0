package dev.kindred.system.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.RawConnection;
import dev.kindred.system.harness.Records;
import dev.kindred.system.harness.Stack;
import dev.kindred.system.harness.Stacks;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A client that hangs up costs the server nothing lasting. */
class HangUpsIT {
  /** More than a pool has connections, so that losing one each time would empty it. */
  private static final int HANG_UPS = 40;

  private static final String JSON = "Content-Type: application/fhir+json";
  private static final String WAITING =
      "select count(*) from pg_locks where relation = 'fmh.resource'::regclass and not granted";
  private static final String LEFT_OPEN =
      "select count(*) from pg_stat_activity where state like 'idle in transaction%'";

  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();

  @ParameterizedTest
  @CsvSource({"GET, ''", "GET, /_history", "PUT, ''"})
  void hangingUpMidQueryLeaksNoConnection(String method, String suffix) throws Exception {
    ObjectNode stored = fhir.create(Records.minimal("FamilyMemberHistory"));
    String target = Records.path(stored) + suffix;
    String body = method.equals("PUT") ? Json.text(stored) : "";

    try (Connection database = stack.connect();
        Statement sql = database.createStatement()) {
      for (int i = 0; i < HANG_UPS; i++) {
        sql.execute("begin; lock table fmh.resource");
        try (RawConnection client = new RawConnection(fhir)) {
          client.send(method + " /fhir/" + target, body, JSON);
          waitUntil("the query waits for the lock", () -> count(sql, WAITING) > 0);
        }
        // A round trip through the same service gives the hang-up time to get there.
        fhir.get("FamilyMemberHistory?date=never").expect(400);
        sql.execute("commit");
      }
      waitUntil("no transaction is left open", () -> count(sql, LEFT_OPEN) == 0);
    }
    fhir.put(stored).expect(200);
    fhir.get(target).expect(200);
  }

  @Test
  void aBodyThatNeverEndsIsNotStored() throws IOException {
    ObjectNode record = Records.minimal("Patient").put("id", Records.newId());
    for (int i = 0; i < HANG_UPS; i++) {
      try (RawConnection client = new RawConnection(fhir)) {
        client.sendHead("PUT /fhir/" + Records.path(record), JSON, "Content-Length: 16000000");
        client.write(Json.bytes(record));
      }
    }
    waitUntil("the server has room", () -> fhir.post(record).status() == 201);
    assertThat(Records.versionId(fhir.put(record).expect(201).json())).isEqualTo("1");
  }

  private static void waitUntil(String what, Callable<Boolean> condition) {
    await(what)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofSeconds(30))
        .until(condition);
  }

  private static int count(Statement sql, String query) throws SQLException {
    try (ResultSet rows = sql.executeQuery(query)) {
      rows.next();
      return rows.getInt(1);
    }
  }
}
