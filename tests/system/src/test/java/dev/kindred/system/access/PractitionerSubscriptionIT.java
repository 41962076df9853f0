package dev.kindred.system.access;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import org.junit.jupiter.api.Test;

/** A subscription of staff who reach only their own patients. */
class PractitionerSubscriptionIT {
  @Test
  void itWaitsWhileItsPatientIsAnothersAndThenMissesNothing() {
    FhirClient system = Stacks.fragile().fhir();
    String patient = Records.newPatient();
    String doctor = "Practitioner/" + Records.newId();
    ObjectNode without = Records.minimal("Patient").put("id", Access.id(patient));
    ObjectNode with =
        Records.with(without, "'generalPractitioner':[{'reference':'" + doctor + "'}]");
    system.put(with).expect(201);
    try (Subscriber subscriber = new Subscriber()) {
      String subscription =
          subscriber.subscribe(
              Access.user(system, doctor),
              subscriber.subscription("id-only", "patient=" + patient, "type=List"));

      system.put(without).expect(200);
      String list = Records.path(system.create(Records.of("List", patient)));
      Subscriber.awaitStatus(system, subscription, "error");
      assertThat(subscriber.events()).isEmpty();
      system.put(with).expect(200);

      assertThat(subscriber.awaitEvents(1)).containsExactly(list);
    }
  }
}
