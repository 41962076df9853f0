package dev.kindred.system.operations;

import static dev.kindred.system.operations.Replicated.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the backup and restore commands of docs/operate/operations.md, and uses the restored
 * database.
 */
class BackupIT {
  private static final String BACKUP = "pg_dump";
  private static final String RESTORE = "pg_restore";

  private final Replicated site = Replicated.get();
  private final FhirClient fhir = site.listing();
  private final String patient = Records.newPatient();
  private final Subscriber subscriber = new Subscriber();

  @BeforeEach
  void requireTheTools() {
    assumeTrue(
        Files.isExecutable(site.stack.postgres().binaries().resolve("pg_dump")),
        "this PostgreSQL has no pg_dump");
  }

  @AfterEach
  void dropTheCopy() throws SQLException {
    site.settle();
    query("kindred", "drop database if exists kindred_restored with (force)");
  }

  @Test
  void aBackupUnderLoadHoldsWholeTransactionsOnly(@TempDir Path folder) throws Exception {
    AtomicBoolean loading = new AtomicBoolean(true);
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      storePair(fhir).expect(200);
      Future<?> halfDone = stopBetweenTheCommits(threads);
      List<Future<?>> clients = new ArrayList<>();
      for (int client = 0; client < 4; client++) {
        clients.add(
            threads.submit(
                () -> {
                  while (loading.get()) {
                    storePair(fhir).expect(200);
                  }
                }));
      }
      Future<String> backup = threads.submit(() -> run(BACKUP, folder));
      String waiting =
          "select pid from pg_locks where not granted and mode = 'ShareLock' and locktype = 'relation'";
      patiently().until(() -> backup.isDone() || !query("kindred", waiting).isEmpty());
      site.address(Application.RELATEDPERSON_SERVICE).thaw();
      backup.get();
      loading.set(false);
      halfDone.get();
      for (Future<?> client : clients) {
        client.get();
      }
    } finally {
      loading.set(false);
      threads.shutdown();
    }
    run(RESTORE, folder);

    assertThat(stored("kindred_restored", "relatedperson"))
        .hasSizeGreaterThan(1)
        .containsExactlyInAnyOrderElementsOf(stored("kindred_restored", "fmh"));
  }

  @Test
  void aDumpThatFailsFailsTheBackup(@TempDir Path folder) throws IOException {
    Files.createDirectory(folder.resolve("kindred.dump"));

    assertThatThrownBy(() -> run(BACKUP, folder)).hasMessageContaining("pg_dump failed");
  }

  /** Leaves a transaction committed in one service and only prepared in the other, until a thaw. */
  private Future<?> stopBetweenTheCommits(ExecutorService threads) throws SQLException {
    int before = stored("kindred", "fmh").size();
    Future<?> reply;
    try (Connection hold = site.stack.connect();
        Statement lock = hold.createStatement()) {
      hold.setAutoCommit(false);
      lock.execute("lock table fmh.decision");
      reply = threads.submit(() -> storePair(site.relayed()));
      String deciding =
          "select pid from pg_locks where not granted and relation = 'fmh.decision'::regclass";
      patiently().until(() -> !query("kindred", deciding).isEmpty());
      site.address(Application.RELATEDPERSON_SERVICE).freeze();
    }
    patiently().until(() -> stored("kindred", "fmh").size() > before);
    return reply;
  }

  /** A transaction that stores a record in each service, under one id. */
  private Reply storePair(FhirClient client) {
    String id = Records.newId();
    return Bundles.transaction(
        client,
        Bundles.put(Records.history(patient + "-" + id).put("id", id)),
        Bundles.put(Records.relatedPerson(patient + "-" + id).put("id", id)));
  }

  private List<String> stored(String database, String schema) throws SQLException {
    return query(
        database,
        "select id from %s.resource where starts_with(patient, '%s')".formatted(schema, patient));
  }

  /** The first column of the result, if there is one. */
  private List<String> query(String database, String sql) throws SQLException {
    DatabaseAddress address = site.stack.postgres().address();
    String url =
        "jdbc:postgresql://127.0.0.1:" + URI.create(address.url()).getPort() + "/" + database;
    List<String> values = new ArrayList<>();
    try (Connection connection =
            DriverManager.getConnection(url, address.user(), address.password());
        Statement statement = connection.createStatement()) {
      if (statement.execute(sql)) {
        try (ResultSet rows = statement.getResultSet()) {
          while (rows.next()) {
            values.add(rows.getString(1));
          }
        }
      }
    }
    return values;
  }

  @Test
  void aRestoredDatabaseHasEveryVersionAndTakesWrites(@TempDir Path folder) throws Exception {
    Map<Application, Saved> saved =
        Map.of(
            Application.FMH_SERVICE,
            save("FamilyMemberHistory"),
            Application.RELATEDPERSON_SERVICE,
            save("RelatedPerson"));

    Device device = new Device(fhir, patient + "/$changes?");
    device.sync();
    String beforeDump = device.cursor();
    FhirClient own = fhir.asPatient(patient);
    Device feed = new Device(own, "$changes?");
    feed.sync();
    String subscription = subscribe();
    run(BACKUP, folder);
    saved.values().forEach(each -> fhir.put(each.second()).expect(200));
    device.sync();
    run(RESTORE, folder);

    Map<Application, ApplicationProcess> restored = new EnumMap<>(Application.class);
    try {
      for (Application service : Replicated.SERVICES) {
        restored.put(service, site.stack.add(service, site.serviceSettings("kindred_restored")));
      }
      restored.forEach(
          (service, process) -> {
            process.awaitReady();
            assertRestored(new FhirClient(process.url()), requireNonNull(saved.get(service)));
          });
      ApplicationProcess gateway =
          site.stack.add(
              Application.GATEWAY,
              Map.of(
                  "KINDRED_SUBSCRIPTION_ENDPOINTS",
                  Subscriber.PREFIX,
                  "KINDRED_FMH_URLS",
                  requireNonNull(restored.get(Application.FMH_SERVICE)).url(),
                  "KINDRED_RELATEDPERSON_URLS",
                  requireNonNull(restored.get(Application.RELATEDPERSON_SERVICE)).url()));
      restored.put(Application.GATEWAY, gateway);
      gateway.awaitReady();
      FhirClient after = new FhirClient(gateway.url());
      assertThat(new Device(after, patient + "/$changes?_count=1&").sync()).hasSize(6);
      for (String cursor : List.of(beforeDump, device.cursor())) {
        after.get(patient + "/$changes?cursor=" + cursor).expectRefusal(410, "restore");
      }
      after
          .asPatient(patient)
          .get("$changes?cursor=" + feed.cursor())
          .expectRefusal(410, "restore");
      assertThat(Subscriber.awaitStatus(after, subscription, "off").at("/error/0/text").asText())
          .contains("restored");
      after.put(after.get(subscription).json().put("status", "requested")).expect(200);
      String later = Records.path(after.create(Records.history(patient)));
      assertThat(subscriber.awaitEvents(1)).containsExactly(later);
    } finally {
      restored.values().forEach(site.stack::remove);
    }
  }

  /** Through a gateway of its own, as the others send no notifications. */
  private String subscribe() {
    ApplicationProcess gateway =
        site.stack.add(
            Application.GATEWAY,
            Map.of(
                "KINDRED_SUBSCRIPTION_ENDPOINTS",
                Subscriber.PREFIX,
                "KINDRED_FMH_URLS",
                site.stack.replicas(Application.FMH_SERVICE).get(0).url(),
                "KINDRED_RELATEDPERSON_URLS",
                site.stack.replicas(Application.RELATEDPERSON_SERVICE).get(0).url()));
    try {
      gateway.awaitReady();
      return Records.path(
          new FhirClient(gateway.url())
              .create(subscriber.subscription("id-only", "patient=" + patient)));
    } finally {
      site.stack.remove(gateway);
    }
  }

  private record Saved(ObjectNode first, ObjectNode second, String deleted) {}

  private Saved save(String type) {
    ObjectNode first = fhir.create(Records.of(type, patient, Records.identifier("old")));
    ObjectNode second = fhir.put(Records.with(first, Records.identifier("new"))).expect(200).json();
    String deleted = Records.path(fhir.create(Records.of(type, patient)));
    fhir.delete(deleted).expect(204);
    return new Saved(first, second, deleted);
  }

  private void assertRestored(FhirClient service, Saved saved) {
    String path = Records.path(saved.first());
    String type = Records.type(saved.first());
    String family = type + "?patient=" + patient;
    assertThat(service.get(path).expect(200).json()).isEqualTo(saved.second());
    assertThat(
            service.get(path + "/_history").expect(200).entries().stream()
                .map(entry -> entry.path("resource")))
        .containsExactly(saved.second(), saved.first());
    service.get(saved.deleted()).expect(410);
    assertThat(service.get(family + "&identifier=new").expect(200).matches())
        .containsExactly(saved.second());
    assertThat(service.find(family + "&identifier=old")).isEmpty();

    Reply reverted = service.put(saved.first(), "If-Match", "W/\"2\"");
    assertThat(Records.versionId(reverted.expect(200).json())).isEqualTo("3");
    String added = Records.id(service.create(Records.of(type, patient)));
    assertThat(service.find(family)).containsExactly(Records.id(saved.first()), added);
  }

  /** Runs the page's one code block that calls this program, and returns its output. */
  private String run(String program, Path folder) throws IOException, InterruptedException {
    List<String> blocks =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(Files.readString(Checkout.root().resolve("docs/operate/operations.md")))
            .results()
            .map(block -> block.group(1))
            .filter(block -> block.contains(program + " "))
            .toList();
    assertThat(blocks).hasSize(1);
    DatabaseAddress database = site.stack.postgres().address();
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-ec", blocks.get(0))
            .directory(folder.toFile())
            .redirectErrorStream(true);
    shell.environment().keySet().removeIf(name -> name.startsWith("PG"));
    shell
        .environment()
        .putAll(
            Map.of(
                "PATH",
                    site.stack.postgres().binaries() + File.pathSeparator + System.getenv("PATH"),
                "PGHOST", "127.0.0.1",
                "PGPORT", Integer.toString(URI.create(database.url()).getPort()),
                "PGUSER", database.user(),
                "PGPASSWORD", database.password()));
    Process process = shell.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
