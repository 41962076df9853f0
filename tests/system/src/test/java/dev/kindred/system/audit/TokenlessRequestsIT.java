package dev.kindred.system.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Stack;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Requests without a valid token are counted, in space that does not grow with their number. */
class TokenlessRequestsIT {
  private static final String REFUSALS = "AuditEvent?outcome=4&_count=1000";

  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();

  @AfterEach
  void recover() {
    stack.revive();
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> fhir.get("?patient=nobody").expect(200));
  }

  @Test
  void anyNumberOfThemShareOneEntryForEachActivity() throws Exception {
    FhirClient service = new FhirClient(stack.replicas(Application.FMH_SERVICE).get(0).url());
    long entries = entries();
    long requests = requests();

    Clients.together(
        10,
        client -> {
          for (int i = 0; i < 10; i++) {
            fhir.anonymous().get("Patient/" + Records.newId()).expect(401);
            fhir.with(Records.newId()).get("List?patient=" + Records.newId()).expect(401);
            service.anonymous().get("List/" + Records.newId()).expect(401);
          }
          return client;
        });

    assertThat(requests() - requests).isEqualTo(300);
    assertThat(entries() - entries).as("read and search, in two hours at most").isLessThan(5);
  }

  @Test
  void theCountGoesOnThroughARestart() {
    long before = requests();
    fhir.anonymous().get("Patient").expect(401);

    stack.replicas(Application.FMH_SERVICE).forEach(ApplicationProcess::kill);
    await().until(() -> fhir.get("List").status() == 503);
    fhir.anonymous().get("Patient").expect(401);
    fhir.anonymous().get("Patient").expect(401);
    recover();

    await().atMost(Duration.ofMinutes(1)).until(() -> requests() - before == 3);
  }

  @ParameterizedTest
  @EnumSource(names = {"R5", "R4B", "R4"})
  void theEntryIsValidInEachRelease(Release release) {
    fhir.anonymous().get("Patient").expect(401);

    assertThat(fhir.at(release).get(REFUSALS).matches())
        .filteredOn(event -> event.at("/entity/0").has("detail"))
        .isNotEmpty()
        .allSatisfy(
            event ->
                assertThat(Validators.of(release).validate(event.deepCopy()))
                    .noneMatch(Issue::isError));
  }

  private long entries() {
    return fhir.get("AuditEvent?_summary=count").expect(200).json().path("total").asLong();
  }

  private long requests() {
    List<JsonNode> refusals = fhir.get(REFUSALS).expect(200).matches();
    return refusals.stream()
        .mapToLong(event -> event.at("/entity/0/detail/0/valueInteger").asLong())
        .sum();
  }
}
