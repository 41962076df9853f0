package dev.kindred.system.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.Stack;
import dev.kindred.testing.TokenIssuer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs the Playwright tests in {@code gateway/page/src/test/browser}. */
class BrowserIT {
  private final Path folder = Checkout.root().resolve("gateway/page");

  @BeforeEach
  void install() {
    Tools.require("node", "npm", "chromium");
    if (!Files.isDirectory(folder.resolve("node_modules/@playwright/test"))) {
      Tools.run(List.of("npm", "ci", "--prefix", folder.toString())).expectSuccess();
    }
  }

  @Test
  void withoutTokens() {
    run("(viewing|editing|checking)", Stacks.open());
  }

  @Test
  void signingIn() {
    run("sign-in", Guarded.stack());
  }

  @Test
  void swaggerUi() {
    run("swagger-ui", Stacks.shared());
  }

  private void run(String tests, Stack stack) {
    Tools.Outcome outcome =
        Tools.run(
            List.of(
                "env",
                "KINDRED_TOKEN=" + TokenIssuer.SYSTEM_TOKEN,
                "PAGE_URL=" + URI.create(stack.fhir().base()).resolve("/"),
                folder.resolve("node_modules/.bin/playwright").toString(),
                "test",
                "--config=" + folder,
                tests + ".spec"),
            "",
            Duration.ofMinutes(10));
    System.out.println(outcome.output());
    assertThat(outcome.status()).as(outcome.errors()).isZero();
  }
}
