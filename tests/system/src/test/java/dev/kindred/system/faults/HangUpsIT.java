package dev.kindred.system.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Stack;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A client that hangs up costs the server nothing lasting. */
class HangUpsIT {
  /** More than a pool has connections, so that losing one each time would empty it. */
  private static final int HANG_UPS = 40;

  private static final String JSON = "Content-Type: application/fhir+json";

  /** The reindexer looks into the table every few seconds, and then waits for its lock too. */
  private static final String WAITING =
      "select count(*) from pg_locks join pg_stat_activity using (pid)"
          + " where relation = 'fmh.resource'::regclass and not granted"
          + " and query not like '%has_outdated%'";

  private static final String LEFT_OPEN =
      "select count(*) from pg_stat_activity where state like 'idle in transaction%'";

  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();

  @ParameterizedTest
  @CsvSource({"GET, ''", "GET, /_history", "PUT, ''"})
  void hangingUpMidQueryLeaksNoConnection(String method, String suffix) throws Exception {
    ObjectNode stored = Records.minimal("FamilyMemberHistory").put("id", Records.newId());
    fhir.put(stored).expect(201);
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

  @ParameterizedTest
  @ValueSource(
      strings = {
        "FamilyMemberHistory/1",
        "FamilyMemberHistory?patient=1",
        "FamilyMemberHistory?status=partial",
        "FamilyMemberHistory?_summary=count",
        "?patient=1",
        "Patient?_has:FamilyMemberHistory:patient:status=partial",
        "Patient/1/$pedigree"
      })
  void aRunningQueryStopsWhenItsClientGoes(String target) throws Exception {
    try (Connection database = stack.connect();
        Statement sql = database.createStatement()) {
      sql.execute("begin; lock table fmh.resource");
      int stopped = stoppedInService();
      try (RawConnection client = new RawConnection(fhir)) {
        client.send("GET /fhir/" + target, "");
        waitUntil("the query waits for the lock", () -> count(sql, WAITING) > 0);
      }

      // A query that ran into its time limit would have another status.
      waitUntil("the service has stopped", () -> stoppedInService() > stopped);
      waitUntil("the query has ended", () -> count(sql, WAITING) == 0);
      sql.execute("commit");
    }
    fhir.get("?patient=1").expect(200);
  }

  @Test
  void aBatchStopsSearchingAndWhatItReadStaysAudited() throws Exception {
    Stack audited = Stacks.shared();
    FhirClient reader = audited.fhir();
    String patient = Records.newPatient();
    reader.create(Records.relatedPerson(patient));
    ObjectNode search = Bundles.entry("GET", "RelatedPerson?patient=" + patient);
    List<ObjectNode> entries = new ArrayList<>(Collections.nCopies(200, search));
    entries.add(3, Bundles.entry("GET", "List?patient=" + patient));

    hangUpOn(audited, "batch", entries);

    assertThat(reader.find("AuditEvent?action=R&patient=" + patient)).hasSizeBetween(3, 4);
    assertThat(reader.find("AuditEvent?outcome=4&patient=" + patient)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"batch", "transaction"})
  void theWritesOfABundleAreCarriedThrough(String type) throws Exception {
    String patient = Records.newPatient();

    hangUpOn(
        stack,
        type,
        List.of(
            Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient)),
            Bundles.post(Bundles.newUrn(), Records.history(patient)),
            Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient))));

    assertThat(fhir.find("?patient=" + patient)).hasSize(3);
  }

  /**
   * Hangs up once the Bundle has reached fmh-service, and returns when the gateway has ended it.
   */
  private static void hangUpOn(Stack server, String type, List<ObjectNode> entries)
      throws Exception {
    ObjectNode bundle = Json.resource("Bundle").put("type", type);
    bundle.putArray("entry").addAll(entries);
    ApplicationProcess gateway = server.replicas(Application.GATEWAY).get(0);
    int ended = requests(gateway, "uri=\"/fhir\"");
    try (Connection database = server.connect();
        Statement sql = database.createStatement()) {
      sql.execute("begin; lock table fmh.resource");
      try (RawConnection client = new RawConnection(server.fhir())) {
        client.send("POST /fhir", Json.text(bundle), JSON);
        waitUntil("an entry waits for the lock", () -> count(sql, WAITING) > 0);
      }
      // A round trip through the same service gives the hang-up time to get there.
      server.fhir().get("FamilyMemberHistory?date=never").expect(400);
      sql.execute("commit");
    }
    waitUntil("the Bundle has ended", () -> requests(gateway, "uri=\"/fhir\"") > ended);
  }

  private int stoppedInService() {
    return requests(stack.replicas(Application.FMH_SERVICE).get(0), "status=\"499\"");
  }

  /** How many requests with this label the process has ended. */
  private static int requests(ApplicationProcess process, String label) {
    return new FhirClient(process.managementUrl())
        .get("/q/metrics", "Accept", "text/plain")
        .text()
        .lines()
        .filter(
            line -> line.startsWith("http_server_requests_seconds_count") && line.contains(label))
        .mapToInt(line -> (int) Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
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
    // A transaction keeps its first view of pg_stat_activity.
    sql.execute("select pg_stat_clear_snapshot()");
    try (ResultSet rows = sql.executeQuery(query)) {
      rows.next();
      return rows.getInt(1);
    }
  }
}
