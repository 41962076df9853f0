package dev.kindred.system.operations;

import static dev.kindred.system.operations.Replicated.assertUnavailable;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Relay;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A hop that goes silent ends in a 503, and only what is safe is sent again. */
class TimeoutsIT {
  private final Replicated site = Replicated.get();
  private final Relay fmh = site.address(Application.FMH_SERVICE);
  private final FhirClient fhir = site.relayed();
  private final String patient = Records.newPatient();

  @AfterEach
  void settle() {
    site.settle();
  }

  @Test
  void aFrozenServiceIsUnavailableUntilItThaws() throws Exception {
    ObjectNode record = fhir.create(Records.history(patient));
    fmh.freeze();
    fhir.create(Records.relatedPerson(patient));

    List<Reply> replies = everyKindOfRequest(fhir, record);

    replies.forEach(reply -> assertUnavailable(reply, "fmh-service did not answer"));
    assertUnavailable(replies.get(0), "may have been stored");
    site.settle();
    fhir.put(record.without("meta")).expect(200);
  }

  @Test
  void aFrozenDatabaseIsUnavailableUntilItThaws() throws Exception {
    ObjectNode record = fhir.create(Records.history(patient));
    FhirClient management =
        new FhirClient(site.stack.replicas(Application.FMH_SERVICE).get(0).managementUrl());
    site.database.freeze();

    // The service's own timeout answers, not the gateway's.
    everyKindOfRequest(site.listing(), record)
        .forEach(reply -> assertUnavailable(reply, "database"));

    management.get("/q/health/ready").expect(503);
    management.get("/q/health/live").expect(200);
    site.settle();
    fhir.put(record.without("meta")).expect(200);
    assertThat(fhir.get(Records.path(record) + "/_history").expect(200).entries())
        .hasSizeBetween(2, 3);
  }

  @Test
  void aWriteWhoseReplyIsLostIsNotRepeated() {
    fmh.loseNextReply();

    assertUnavailable(fhir.post(Records.history(patient)), "may have been stored");

    assertThat(fhir.find("FamilyMemberHistory?patient=" + patient)).hasSize(1);
  }

  @Test
  void aReadWhoseReplyIsLostIsRepeated() {
    ObjectNode record = fhir.create(Records.history(patient));
    fmh.loseNextReply();

    assertThat(fhir.get(Records.path(record)).expect(200).json()).isEqualTo(record);

    assertThat(fmh.repliesYetToLose()).isZero();
  }

  private List<Reply> everyKindOfRequest(FhirClient gateway, ObjectNode record) throws Exception {
    List<Supplier<Reply>> requests =
        List.of(
            () -> gateway.put(record),
            () -> gateway.get(Records.path(record)),
            () -> gateway.get("FamilyMemberHistory/_history"),
            () -> gateway.get("FamilyMemberHistory?patient=" + patient));
    return Clients.together(requests.size(), i -> requests.get(i).get());
  }
}
