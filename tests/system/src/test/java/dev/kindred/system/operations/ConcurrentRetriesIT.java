package dev.kindred.system.operations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** Retries that meet their first request, on other replicas of the gateway and of the services. */
class ConcurrentRetriesIT {
  private final Replicated site = Replicated.get();
  private final String patient = Records.newPatient();

  @Test
  void allGetTheFirstResult() throws Exception {
    ObjectNode stored =
        race((fhir, key) -> fhir.post(Records.history(patient), "Idempotency-Key", key).expect(201))
            .json();
    race(
        (fhir, key) -> fhir.put(stored, "Idempotency-Key", key, "If-Match", "W/\"1\"").expect(200));
    List<ObjectNode> entries =
        List.of(
            Bundles.post(Bundles.newUrn(), Records.history(patient)),
            Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient)));
    for (String type : List.of("transaction", "batch")) {
      assertThat(
              Bundles.statuses(
                  race((fhir, key) -> Bundles.send(fhir, type, entries, "Idempotency-Key", key))))
          .containsExactly(201, 201);
    }
    assertThat(site.listing().find("?patient=" + patient)).hasSize(5);
  }

  private Reply race(BiFunction<FhirClient, String, Reply> write) throws Exception {
    String key = Records.newId();
    List<Reply> replies =
        Clients.together(
            6, client -> write.apply(client % 2 == 0 ? site.listing() : site.relayed(), key));
    assertThat(replies.stream().map(Reply::text).distinct()).hasSize(1);
    return replies.get(0);
  }
}
