package dev.kindred.system.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.system.harness.Checkout;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.Records;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the backup and restore commands of docs/operations.md, and uses the restored database. */
class BackupIT {
  private final Replicated site = Replicated.get();
  private final FhirClient fhir = site.listing();
  private final String patient = Records.newPatient();

  @Test
  void aRestoredDatabaseHasEveryVersionAndTakesWrites(@TempDir Path folder) throws Exception {
    assumeTrue(
        Files.isExecutable(site.stack.postgres().binaries().resolve("pg_dump")),
        "this PostgreSQL has no pg_dump");
    Map<Application, Saved> saved =
        Map.of(
            Application.FMH_SERVICE,
            save("FamilyMemberHistory"),
            Application.RELATEDPERSON_SERVICE,
            save("RelatedPerson"));

    Device device = new Device(fhir, patient + "/$changes?");
    device.sync();
    String beforeDump = device.cursor();
    run("pg_dump", folder);
    saved.values().forEach(each -> fhir.put(each.second()).expect(200));
    device.sync();
    run("pg_restore", folder);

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
    } finally {
      restored.values().forEach(site.stack::remove);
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

    assertThat(Records.versionId(service.put(saved.first()).expect(200).json())).isEqualTo("3");
    String added = Records.id(service.create(Records.of(type, patient)));
    assertThat(service.find(family)).containsExactly(Records.id(saved.first()), added);
  }

  /** Runs the page's one code block that has a line starting with this program. */
  private void run(String program, Path folder) throws IOException, InterruptedException {
    List<String> blocks =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(Files.readString(Checkout.root().resolve("docs/operations.md")))
            .results()
            .map(block -> block.group(1))
            .filter(block -> block.lines().anyMatch(line -> line.startsWith(program + " ")))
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
  }
}
