package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs the script in {@code tests/system/fhir-kit-client}, which uses that npm package. */
class FhirKitClientIT {
  private final Path folder = Checkout.root().resolve("tests/system/fhir-kit-client");

  @Test
  void createsSearchesPagesPatchesAndRunsATransaction() {
    Tools.require("node", "npm");
    if (!Files.isDirectory(folder.resolve("node_modules/fhir-kit-client"))) {
      Tools.run(List.of("npm", "ci", "--prefix", folder.toString(), "--omit=dev")).expectSuccess();
    }
    FhirClient fhir = Stacks.shared().fhir();
    String number = Records.newId();

    Tools.runWithToken(
            List.of("node", folder.resolve("journey.js").toString(), fhir.base(), number))
        .expectSuccess();

    assertThat(fhir.find("?patient.identifier=" + number)).hasSize(6);
  }
}
