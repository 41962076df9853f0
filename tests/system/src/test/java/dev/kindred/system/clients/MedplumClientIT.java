package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs the script in {@code tests/system/medplum}, which uses Medplum's client against R4. */
class MedplumClientIT {
  @Test
  void writesSearchesPagesAndExports() {
    Tools.requireNode22();
    Path script = Tools.npmPackage("@medplum/core").resolve("journey.js");
    FhirClient fhir = Stacks.shared().fhir();
    String number = Records.newId();

    Tools.Outcome outcome =
        Tools.runWithToken(List.of("node", script.toString(), fhir.origin(), number));

    assertThat(outcome.status()).as("%s", outcome).isZero();
    assertThat(fhir.find("Patient?gender=other&identifier=" + number)).hasSize(1);
  }
}
