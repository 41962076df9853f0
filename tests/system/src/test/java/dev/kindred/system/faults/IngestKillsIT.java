package dev.kindred.system.faults;

import static dev.kindred.system.bulk.BulkClient.counts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.launcher.Application;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An ingest shows its progress, and is safe to repeat after a crash in its middle. */
class IngestKillsIT {
  private static final int FAMILIES = 900;
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();
  private final String run = Records.newId();
  private final String source = "urn:example:" + run;

  @AfterEach
  void revive() {
    stack.revive();
  }

  @ParameterizedTest
  @EnumSource(Application.class)
  void theSameFileAgainCompletesIt(Application victim) throws Exception {
    String last =
        Records.path(
            fhir.create(
                Records.with(Json.resource("Patient"), Records.identifier(run + (FAMILIES - 1)))));
    List<JsonNode> lines = new ArrayList<>();
    for (int i = 0; i < FAMILIES; i++) {
      lines.add(Records.history("Patient/" + i).put("id", "m" + i));
      lines.add(
          Records.with(Json.resource("Patient").put("id", "" + i), Records.identifier(run + i)));
    }
    Supplier<Reply> ingest =
        () -> fhir.send("POST", "$ingest?source=" + source, BulkClient.ndjson(lines));
    CompletableFuture<?> first;
    try (Connection blocker = stack.connect()) {
      // This holds the match of the last Patient between its two phases.
      blocker.setAutoCommit(false);
      blocker.createStatement().execute("insert into fmh.family values ('" + last + "', 0)");
      first = CompletableFuture.supplyAsync(ingest).handle((unusedReply, unusedCut) -> true);
      await()
          .atMost(PATIENCE)
          .until(() -> fhir.get("$import-status").text().contains("Running. 1000 resources"));
      stack.replicas(victim).get(0).kill();
    }
    stack.revive();
    first.get();
    assertThat(ingest.get().expect(200).errors()).isEmpty();
    assertThat(counts(ingest.get())).contains("0 stored, 1800 unchanged");
    assertThat(fhir.get("?_summary=count&_source=" + source).json().path("total").asInt())
        .isEqualTo(2 * FAMILIES - 1);
    assertThat(fhir.find("FamilyMemberHistory?patient=" + last)).hasSize(1);
  }
}
