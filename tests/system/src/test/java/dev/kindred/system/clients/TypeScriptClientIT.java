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
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Generates clients from the live documents, compiles {@code tests/clients/typescript}, and runs
 * it. The compiler must also refuse each line of {@code mistakes.ts} that is marked as wrong.
 */
class TypeScriptClientIT extends GeneratedClientContract {
  private static final Path FOLDER = Checkout.root().resolve("tests/clients/typescript");

  private static boolean compiled;

  /** Before each test, as Maven does not count a class that is skipped whole. */
  @BeforeEach
  void generateAndCompileOnce() {
    Tools.requireNode22();
    if (compiled) {
      return;
    }
    if (!Files.isDirectory(FOLDER.resolve("node_modules/@hey-api/openapi-ts"))) {
      npm("ci");
    }
    generate("generate", "/openapi", "kindred.d.ts");
    generate("generate", "/openapi?schemas=closed", "closed.d.ts");
    generate("generate-sdk", "/openapi", "r5");
    generate("generate-sdk", "/openapi/r4", "r4");
    generate("generate-sdk", "/openapi/r4?schemas=closed", "closed-r4");
    npm("run", "compile");
    compiled = true;
  }

  @Test
  void heyApisClientsRunATransactionInR5AndUpdateInR4() {
    FhirClient fhir = Stacks.shared().fhir();
    String id = Records.newId();

    Tools.runWithToken(List.of("node", script("hey-api"), fhir.origin(), id)).expectSuccess();

    assertThat(fhir.get("FamilyMemberHistory?patient=" + id).matches())
        .map(aunt -> aunt.path("deceasedBoolean").asBoolean())
        .containsExactly(true);
  }

  @Override
  List<String> journey() {
    return List.of("node", script("journey"));
  }

  @Override
  List<String> writeBack() {
    return List.of("node", script("write-back"));
  }

  private static String script(String name) {
    return FOLDER.resolve("target/js/src/" + name + ".js").toString();
  }

  private static void generate(String script, String document, String output) {
    String url = Stacks.shared().fhir().origin() + document;
    npm("run", script, "--", url, "--output", "target/" + output);
  }

  private static void npm(String... arguments) {
    Tools.Outcome outcome =
        Tools.run(
            Stream.concat(Stream.of("npm", "--prefix", FOLDER.toString()), Stream.of(arguments))
                .toList());
    assertThat(outcome.status()).as("%s", outcome).isZero();
  }
}
