package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Runs the clients that Maven generated and compiled in {@code tests/clients/java}. */
class JavaClientIT extends GeneratedClientContract {
  private static final Path TARGET = Checkout.root().resolve("tests/clients/java/target");

  private static String classpath;

  @BeforeAll
  static void findTheClient() throws IOException {
    Path libraries = TARGET.resolve("classpath.txt");
    assumeTrue(
        Files.exists(libraries) || Boolean.getBoolean("kindred.requireTools"),
        "tests/clients/java is not built under -Dquick");
    classpath =
        String.join(
            File.pathSeparator,
            TARGET.resolve("classes").toString(),
            TARGET.resolve("test-classes").toString(),
            Files.readString(libraries).strip());
  }

  @Test
  void theClientOfR4RunsATransactionAndSearches() {
    FhirClient fhir = Stacks.shared().fhir();
    String id = Records.newId();

    Tools.runWithToken(
            Stream.concat(program("R4Journey").stream(), Stream.of(fhir.origin(), id)).toList())
        .expectSuccess();

    assertThat(fhir.get("FamilyMemberHistory?patient=" + id).matches())
        .map(aunt -> aunt.at("/reason/0/concept/text").asText())
        .containsExactly("Screening");
  }

  @Override
  List<String> journey() {
    return program("Journey");
  }

  @Override
  List<String> writeBack() {
    return program("WriteBack");
  }

  private static List<String> program(String name) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx256m",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        classpath,
        "dev.kindred.client." + name);
  }
}
