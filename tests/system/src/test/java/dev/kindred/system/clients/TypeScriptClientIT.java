package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;

/**
 * Generates types from the live document, compiles {@code tests/clients/typescript}, and runs it.
 */
class TypeScriptClientIT extends GeneratedClientContract {
  private static final Path FOLDER = Checkout.root().resolve("tests/clients/typescript");

  @BeforeAll
  static void generateAndCompile() throws IOException {
    Tools.require("node", "npm");
    if (!Files.isDirectory(FOLDER.resolve("node_modules/openapi-typescript"))) {
      npm("ci");
    }
    Files.deleteIfExists(FOLDER.resolve("target/kindred.d.ts"));
    npm("run", "generate", "--", Stacks.shared().fhir().origin() + "/openapi");
    npm("run", "compile");
  }

  @Override
  List<String> journey() {
    return List.of("node", FOLDER.resolve("target/js/journey.js").toString());
  }

  @Override
  List<String> writeBack() {
    return List.of("node", FOLDER.resolve("target/js/write-back.js").toString());
  }

  private static void npm(String... arguments) {
    Tools.Outcome outcome =
        Tools.run(
            Stream.concat(Stream.of("npm", "--prefix", FOLDER.toString()), Stream.of(arguments))
                .toList());
    assertThat(outcome.status()).as("%s", outcome).isZero();
  }
}
