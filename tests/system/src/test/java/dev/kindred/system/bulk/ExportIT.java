package dev.kindred.system.bulk;

import static dev.kindred.system.bulk.BulkClient.target;
import static dev.kindred.system.bulk.BulkClient.version;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Gzip;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExportIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final BulkClient bulk = new BulkClient(fhir);
  private final String patient = Records.newPatient();

  @Test
  void theFilesHoldTheRecordsOfOneMomentAndTheNextExportTheChanges() throws IOException {
    String export = bulk.exportFromNow();
    List<ObjectNode> records =
        Records.TYPES.stream().map(type -> fhir.create(Records.of(type, patient))).toList();
    String status = bulk.kickOff(export);
    Reply finished = bulk.finished(status).expect(200);
    ObjectNode updated =
        fhir.put(Records.with(records.get(0), "'language':'de'")).expect(200).json();
    fhir.delete(Records.path(records.get(2))).expect(204);

    ObjectNode manifest = finished.json();
    assertThat(status).startsWith(fhir.base() + "/");
    assertThat(finished.header("Content-Type")).isEqualTo("application/json");
    assertThat(finished.header("Expires")).endsWith("GMT");
    assertThat(manifest.path("request").asText()).isEqualTo(fhir.base() + "/" + export);
    assertThat(manifest.path("requiresAccessToken")).isEqualTo(BooleanNode.TRUE);
    assertThat(manifest.path("error")).isEqualTo(Json.array());
    assertThat(bulk.lines(manifest, "output")).isEqualTo(records);
    String file = manifest.at("/output/0/url").asText();
    assertThat(Gzip.expand(bulk.get(file, "Accept-Encoding", "gzip").bytes()))
        .isEqualTo(bulk.get(file).bytes());
    fhir.send("HEAD", target(file), new byte[0]).expect(200);

    // The time of an imported record is older than the export, but its arrival is not.
    ObjectNode imported = version(Records.history(patient), Records.newId(), 7);
    bulk.load(List.of(imported)).expect(200);
    ObjectNode next = bulk.export("$export?_since=" + manifest.path("transactionTime").asText());
    assertThat(bulk.lines(next, "output")).containsExactly(updated, imported);
    assertThat(bulk.lines(next, "deleted"))
        .map(line -> line.at("/entry/0/request/url").asText())
        .containsExactly(Records.path(records.get(2)));

    fhir.delete(target(status)).expect(202);
    bulk.get(status).expectRefusal(404, "cancelled");
    bulk.get(file).expectRefusal(404, "cancelled");
    fhir.delete(target(status)).expectRefusal(404);
  }

  @Test
  void withoutAnIssuerTheFilesNeedNoToken() {
    BulkClient open = new BulkClient(Stacks.open().fhir().anonymous());
    String export = open.exportFromNow();
    ObjectNode record = open.fhir().create(Records.history(patient));

    ObjectNode manifest = open.export(export);

    assertThat(manifest.path("requiresAccessToken")).isEqualTo(BooleanNode.FALSE);
    assertThat(open.lines(manifest, "output")).containsExactly(record);
  }

  @Test
  void parametersNarrowAnExport() {
    String export = bulk.exportFromNow();
    ObjectNode several =
        fhir.create(
            Records.of(
                "List",
                patient,
                "'subject':[{'reference':'Patient/a'},{'reference':'Patient/b'}]"));
    ObjectNode nobodys = fhir.create(Records.of("List", "Device/1"));
    ObjectNode related = fhir.create(Records.relatedPerson(patient));
    assertThat(bulk.lines(bulk.export("Patient/" + export), "output"))
        .containsExactly(several, related);

    ObjectNode parameters =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'_type','valueString':'List'},{'name':'_type','valueString':'Patient'},"
                + "{'name':'_outputFormat','valueString':'ndjson'},{'name':'_since','valueInstant':'"
                + export.split("=", 2)[1]
                + "'}]");
    Reply started =
        fhir.send("POST", "$export", Json.bytes(parameters), "Prefer", "respond-async").expect(202);
    assertThat(
            bulk.lines(
                bulk.finished(requireNonNull(started.header("Content-Location"))).json(), "output"))
        .containsExactly(several, nobodys);
  }

  @ParameterizedTest
  @CsvSource({
    "_typeFilter=Patient, _typeFilter",
    "patient=1, patient",
    "_type=Observation, Observation",
    "_type=, _type",
    "_since=yesterday, _since",
    "_outputFormat=csv, _outputFormat"
  })
  void whatIsNotSupportedIsRefusedByName(String query, String name) {
    fhir.get("$export?" + query, "Prefer", "respond-async, handling=lenient")
        .expectRefusal(400, name);
  }

  @Test
  void theOperationsAreListedAndAKickOffMustAskForAsync() {
    assertThat(fhir.get("metadata").json().at("/rest/0/operation").findValuesAsText("name"))
        .contains("export", "import");
    fhir.get("$export").expectRefusal(400, "respond-async");
    fhir.get("$export?_elements=id", "Prefer", "respond-async").expectRefusal(400, "_elements");
    fhir.get("$export-status/1").expectRefusal(404, "No job");
    fhir.get("Patient", "Accept", BulkClient.NDJSON).expectRefusal(406, "Accept");
  }

  @Test
  void aWriteThatCommitsLateIsWaitedForAndRunningExportsAreCapped() throws SQLException {
    fhir.create(Records.history(patient));
    String export = bulk.exportFromNow();
    List<String> statuses = new ArrayList<>();
    CompletableFuture<ObjectNode> late;
    try (Connection holder = Stacks.shared().connect();
        Statement sql = holder.createStatement()) {
      holder.setAutoCommit(false);
      // A create takes its time, and then waits for its family's counter.
      sql.execute("select from fmh.family where patient = '" + patient + "' for update");
      late = CompletableFuture.supplyAsync(() -> fhir.create(Records.history(patient)));
      await().atMost(Duration.ofMinutes(1)).until(() -> isWaiting(sql));
      for (int i = 0; i < 8; i++) {
        statuses.add(bulk.kickOff(export));
      }
      assertThat(
              fhir.get(export, "Prefer", "respond-async")
                  .expectRefusal(429, "limit of 8")
                  .header("Retry-After"))
          .isNotNull();
      Reply running = bulk.get(statuses.get(0)).expect(202);
      assertThat(running.header("X-Progress")).endsWith("records scanned");
      assertThat(running.header("Retry-After")).isEqualTo("1");
      fhir.delete(target(statuses.remove(0))).expect(202);
      holder.commit();
    }
    for (String status : statuses) {
      assertThat(bulk.lines(bulk.finished(status).expect(200).json(), "output"))
          .containsExactly(late.join());
    }
  }

  static boolean isWaiting(Statement sql) throws SQLException {
    try (ResultSet waiting = sql.executeQuery("select from pg_locks where not granted")) {
      return waiting.next();
    }
  }

  @Test
  void aFileThatCannotBeFinishedBreaksItsConnection() throws IOException {
    String export = bulk.exportFromNow();
    ObjectNode large = Records.relatedPerson(patient);
    large
        .putArray("photo")
        .addObject()
        .put("contentType", "image/png")
        .put("data", "AAAA".repeat(250_000));
    // More than the connection's buffers hold, so that the server has to wait for the reader.
    List<ObjectNode> records =
        IntStream.range(0, 30).mapToObj(i -> version(large, Records.newId(), 1)).toList();
    bulk.load(records).expect(200);
    String status = bulk.kickOff(export);
    ObjectNode manifest = bulk.finished(status).json();
    assertThat(bulk.lines(manifest, "output")).hasSize(30);

    HttpURLConnection download =
        (HttpURLConnection)
            URI.create(manifest.at("/output/0/url").asText()).toURL().openConnection();
    download.setRequestProperty("Accept", BulkClient.NDJSON);
    download.setRequestProperty("Authorization", "Bearer " + fhir.token().orElseThrow());
    try (InputStream file = download.getInputStream()) {
      assertThat(file.read()).isEqualTo('{');
      fhir.delete(target(status)).expect(202);
      assertThatThrownBy(file::readAllBytes).isInstanceOf(IOException.class);
    }
    records.forEach(record -> fhir.delete(Records.path(record)).expect(204));
  }

  @Test
  void anExportOutlivesAKillAndFillsAnotherServerWithTheSameRecords() throws SQLException {
    Stack stack = Stacks.fragile();
    BulkClient source = new BulkClient(stack.fhir());
    String export = source.exportFromNow();
    List<ObjectNode> records = new ArrayList<>();
    for (String type : Records.TYPES) {
      ObjectNode record =
          Records.of(
              type,
              patient,
              "'meta':{'source':'#é😀'},'extension':[{'url':'urn:example:x','valueDecimal':1.500}]");
      records.add(stack.fhir().put(stack.fhir().create(record)).expect(200).json());
    }
    String status;
    try (Connection holder = stack.connect();
        Statement sql = holder.createStatement()) {
      holder.setAutoCommit(false);
      sql.execute("lock table fmh.export_page");
      status = source.kickOff(export);
      await().atMost(Duration.ofMinutes(1)).until(() -> isWaiting(sql));
      stack.replicas(Application.FMH_SERVICE).get(0).kill();
      source.get(status).expectRefusal(503, "fmh-service");
    } finally {
      stack.revive();
    }
    assertThat(status).startsWith(Stacks.PUBLIC_BASE + "/");
    ObjectNode manifest = source.finished(status).expect(200).json();
    assertThat(bulk.loadFromOneSource(source.lines(manifest, "output")).expect(200).errors())
        .isEmpty();
    for (ObjectNode record : records) {
      assertThat(fhir.get(Records.path(record)).text()).isEqualTo(Json.text(record));
    }

    stack.fhir().delete(Records.path(records.get(3))).expect(204);
    bulk.loadFromOneSource(
            source.lines(
                source.export("$export?_since=" + manifest.path("transactionTime").asText()),
                "deleted"))
        .expect(200);
    assertThat(fhir.get(Records.path(records.get(3))).expect(410).text())
        .isEqualTo(stack.fhir().get(Records.path(records.get(3))).text());
  }

  @Test
  void anExportExpiresAndOneThatKeepsBeingInterruptedFails() throws SQLException {
    String expired = bulk.kickOff("$export?_since=2900");
    String interrupted = bulk.kickOff("$export?_since=2900");
    bulk.finished(expired).expect(200);
    bulk.finished(interrupted).expect(200);
    try (Connection connection = Stacks.shared().connect();
        Statement sql = connection.createStatement()) {
      sql.execute(
          "update fmh.export_job set started = started - interval '25 hours' where id = "
              + id(expired));
      sql.execute("delete from fmh.export_listing where job = " + id(interrupted));
      sql.execute(
          "update fmh.export_job set finished = false, attempts = 3 where id = " + id(interrupted));
    }
    bulk.get(expired).expectRefusal(404, "expired");
    bulk.finished(interrupted).expectRefusal(500, "interrupted 3 times");
  }

  private static String id(String status) {
    return "'" + status.substring(status.lastIndexOf('/') + 1) + "'";
  }
}
