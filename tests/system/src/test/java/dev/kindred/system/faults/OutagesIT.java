package dev.kindred.system.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is down is a 503, what is up keeps answering, and all recovers by itself. */
class OutagesIT {
  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();
  private final String patient = Records.newPatient();

  @AfterEach
  void recover() {
    stack.revive();
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> fhir.get("?patient=" + patient).expect(200));
  }

  @ParameterizedTest
  @CsvSource({
    "FMH_SERVICE, FamilyMemberHistory, RelatedPerson, active=true",
    "RELATEDPERSON_SERVICE, RelatedPerson, FamilyMemberHistory, encounter=1"
  })
  void oneServiceDownLeavesTheOtherAnswering(
      Application service, String lostType, String keptType, String keptOnly) {
    ObjectNode lost = fhir.create(Records.of(lostType, patient));
    fhir.get("?patient=" + patient).expect(200);
    stack.replicas(service).forEach(ApplicationProcess::kill);

    assertUnavailable(fhir.get(Records.path(lost)));
    assertUnavailable(fhir.post(lost));
    // Half of a family would read as the whole of it.
    assertUnavailable(fhir.get("?patient=" + patient));
    ObjectNode kept = fhir.create(Records.of(keptType, patient));
    assertThat(fhir.get("?patient=" + patient + "&_type=" + keptType).expect(200).matches())
        .containsExactly(kept);
    fhir.get("?" + keptOnly).expect(200);
    assertThat(health(Application.GATEWAY, "ready")).isEqualTo(200);

    recover();
    assertThat(fhir.get("?patient=" + patient).matches()).containsExactlyInAnyOrder(lost, kept);
  }

  @ParameterizedTest
  @ValueSource(strings = {"stop", "kill"})
  void theServicesOutliveTheirDatabase(String how) {
    List<ObjectNode> stored =
        List.of(fhir.create(Records.history(patient)), fhir.create(Records.relatedPerson(patient)));
    if (how.equals("kill")) {
      stack.postgres().kill();
    } else {
      stack.postgres().stop();
    }

    for (ObjectNode record : stored) {
      assertUnavailable(fhir.get(Records.path(record)));
      assertUnavailable(fhir.get(Records.path(record) + "/_history"));
      assertUnavailable(fhir.get(Records.type(record) + "?patient=" + patient));
      assertUnavailable(fhir.put(record));
      assertUnavailable(fhir.delete(Records.path(record)));
    }
    assertUnavailable(fhir.get("?patient=" + patient));
    assertThat(health(Application.FMH_SERVICE, "live")).isEqualTo(200);
    assertThat(health(Application.RELATEDPERSON_SERVICE, "live")).isEqualTo(200);

    recover();
    for (ObjectNode record : stored) {
      assertThat(fhir.get(Records.path(record)).expect(200).json()).isEqualTo(record);
      assertThat(Records.versionId(fhir.put(record).expect(200).json())).isEqualTo("2");
      assertThat(fhir.get(Records.path(record) + "/_history").expect(200).entries()).hasSize(2);
    }
  }

  @Test
  void aFaultWithoutASqlStateIsNoOutage() throws SQLException {
    UUID job = UUID.randomUUID();
    try (Connection database = stack.connect();
        Statement sql = database.createStatement()) {
      // PostgreSQL returns this row without complaint, and Hibernate cannot put it in its entity.
      sql.execute("alter table fmh.export_job alter attempts drop not null");
      sql.execute(
          "insert into fmh.export_job (id, scanned, finished, failed, owner, request) values ('%s', 0, true, false, '', '{}')"
              .formatted(job));
      try {
        fhir.delete("$export-status/" + job).expectRefusal(500, "log");
      } finally {
        sql.execute("delete from fmh.export_job where attempts is null");
        sql.execute("alter table fmh.export_job alter attempts set not null");
      }
    }

    Path log =
        stack.logFiles().stream()
            .filter(file -> file.endsWith("fmh-service-0.log"))
            .findFirst()
            .orElseThrow();
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(Files.readString(log))
                    .containsPattern(
                        "A request failed: .*org.hibernate.*Exception(\\\\n\\\\t|\\s+)at ")
                    .doesNotContain(job.toString()));
  }

  private int health(Application application, String probe) {
    return new FhirClient(stack.replicas(application).get(0).managementUrl())
        .get("/q/health/" + probe)
        .status();
  }

  private static void assertUnavailable(Reply reply) {
    assertThat(reply.expectRefusal(503).header("Retry-After")).matches("\\d+");
    assertThat(reply.text()).as("inner addresses stay inside").doesNotContain("127.0.0.1");
  }
}
