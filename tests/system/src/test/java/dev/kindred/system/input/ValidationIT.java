package dev.kindred.system.input;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import org.junit.jupiter.api.Test;

/** Every write is checked against the R5 definitions. */
class ValidationIT {
  private final FhirClient fhir = Stacks.shared().fhir();

  @Test
  void allFaultsComeInOneOutcome() {
    ObjectNode record =
        Records.history(
            "Device/1", "'status':'done','date':'soon','estimatedAge':true,'note':[{'text':5}]");
    record.remove("relationship");

    assertThat(
            fhir.post(record)
                .expectRefusal(400, "Device", "done", "soon", "fhs-2", "relationship")
                .errorPaths())
        .contains("FamilyMemberHistory.status", "FamilyMemberHistory.date")
        .contains("FamilyMemberHistory.note[0].text")
        .allMatch(path -> path.startsWith("FamilyMemberHistory"));
  }
}
