package dev.kindred.system.writes;

import static dev.kindred.testing.Bundles.newUrn;
import static dev.kindred.testing.Bundles.post;
import static dev.kindred.testing.Bundles.transaction;
import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.newPatient;
import static dev.kindred.testing.Records.relatedPerson;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.intake.MergeClient;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Kills each process at each step of a transaction that spans both services, and of a merge. */
class TransactionKillsIT {
  enum Step {
    BEFORE_PREPARE,
    BEFORE_DECISION,
    BEFORE_FINISH
  }

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();
  private final String patient = newPatient();

  @AfterEach
  void revive() {
    stack.revive();
  }

  static Stream<Arguments> kills() {
    return Stream.of(Step.values())
        .flatMap(
            step ->
                Stream.of("GATEWAY", "RELATEDPERSON_SERVICE", "FMH_SERVICE", "POSTGRES")
                    .flatMap(
                        victim ->
                            Stream.of(
                                Arguments.of(step, victim, false),
                                Arguments.of(step, victim, true))));
  }

  @ParameterizedTest
  @MethodSource("kills")
  void aTransactionIsStoredWholeOrNotAtAll(Step step, String victim, boolean isMerge)
      throws Exception {
    String source = newPatient();
    if (isMerge) {
      storeFamily(source).expect(200);
    }
    CompletableFuture<String> status;
    try (Connection blocker = stack.connect()) {
      // An uncommitted row for the family holds that service's part where it is.
      blocker.setAutoCommit(false);
      try (PreparedStatement hold =
          blocker.prepareStatement(
              "insert into "
                  + (step == Step.BEFORE_PREPARE ? "relatedperson" : "fmh")
                  + ".family values (?, 0)")) {
        hold.setString(1, patient);
        hold.execute();
      }
      status =
          CompletableFuture.supplyAsync(
                  () ->
                      isMerge ? new MergeClient(fhir).merge(source, patient) : storeFamily(patient))
              .handle(
                  (reply, unusedCut) ->
                      reply == null ? "cut" : reply.status() + " " + reply.text());
      await()
          .atMost(PATIENCE)
          .until(() -> number("select count(*) from pg_locks where not granted") > 0);
      assertThat(prepared()).isEqualTo(step == Step.BEFORE_PREPARE ? 0 : 1);
      if (step == Step.BEFORE_FINISH) {
        signalGateway("-STOP");
        try {
          blocker.rollback();
          await().atMost(PATIENCE).until(() -> stored("fmh") == 1);
          assertThat(stored("relatedperson")).isZero();
          kill(victim);
        } finally {
          signalGateway("-CONT");
        }
      } else {
        kill(victim);
      }
    }
    String answered = status.get();
    stack.revive();

    await()
        .atMost(PATIENCE)
        .until(
            () ->
                number(
                        "select (select count(*) from pg_prepared_xacts) + (select count(*) from pg_locks where locktype = 'transactionid')")
                    == 0);
    int found =
        await()
            .atMost(PATIENCE)
            .until(() -> fhir.get("?patient=" + patient), reply -> reply.status() == 200)
            .ids()
            .size();
    assertThat(answered).matches(victim.equals("GATEWAY") ? "cut" : "(200|503) .*");
    if (answered.startsWith("200")
        || answered.contains("is committed")
        || step == Step.BEFORE_FINISH) {
      assertThat(found).isEqualTo(2);
      assertThat(answered).doesNotContain("rolled back");
    } else if (answered.contains("rolled back")) {
      assertThat(found).isZero();
    } else {
      assertThat(found).isIn(0, 2);
    }
    // No lock on the family stays behind either.
    storeFamily(patient).expect(200);
    if (isMerge) {
      assertThat(fhir.find("?patient=" + source)).hasSize(2 - found);
      Stream.of(relatedPerson(source), history(source))
          .forEach(record -> fhir.post(record).expect(found == 0 ? 201 : 422));
    }
  }

  private Reply storeFamily(String of) {
    return transaction(fhir, post(newUrn(), relatedPerson(of)), post(newUrn(), history(of)));
  }

  @Test
  void withoutPreparedTransactionsOnlyOneThatSpansBothServicesIsRefused() {
    stack.postgres().restartWith(List.of("max_prepared_transactions=0"));
    try {
      await().atMost(PATIENCE).until(() -> fhir.get("?patient=" + patient).status() == 200);

      transaction(fhir, post(newUrn(), relatedPerson(patient)), post(newUrn(), history(patient)))
          .expectRefusal(422, "max_prepared_transactions");
      assertThat(fhir.find("?patient=" + patient)).isEmpty();
      transaction(fhir, post(newUrn(), history(patient)), post(newUrn(), history(patient)))
          .expect(200);
    } finally {
      stack.postgres().restart();
    }
  }

  private void kill(String victim) {
    if (victim.equals("POSTGRES")) {
      stack.postgres().kill();
    } else {
      stack.replicas(Application.valueOf(victim)).get(0).kill();
    }
  }

  private void signalGateway(String signal) throws Exception {
    var gateway = stack.replicas(Application.GATEWAY).get(0);
    if (gateway.isAlive()) {
      assertThat(
              new ProcessBuilder("bash", "-c", "kill " + signal + " " + gateway.pid())
                  .start()
                  .waitFor())
          .isZero();
    }
  }

  private long prepared() throws SQLException {
    return number("select count(*) from pg_prepared_xacts");
  }

  private long stored(String schema) throws SQLException {
    return number("select count(*) from " + schema + ".resource where patient = '" + patient + "'");
  }

  private long number(String sql) throws SQLException {
    try (Connection connection = stack.connect();
        ResultSet rows = connection.createStatement().executeQuery(sql)) {
      rows.next();
      return rows.getLong(1);
    }
  }
}
