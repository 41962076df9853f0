package dev.kindred.system.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import org.junit.jupiter.api.Test;

class PageFilesIT {
  private final FhirClient fhir = Stacks.open().fhir();

  @Test
  void thePageComesWithAStrictPolicy() {
    Reply page = fhir.get("/").expect(200);

    assertThat(page.header("Content-Type")).isEqualTo("text/html; charset=utf-8");
    assertThat(page.header("Content-Security-Policy"))
        .startsWith("default-src 'none'; script-src 'self';")
        .endsWith("connect-src 'self'")
        .doesNotContain("unsafe", "*");
  }

  @Test
  void withTokensThePageIsOpenAndMayCallTheProvider() {
    assertThat(Guarded.anonymous().get("/").expect(200).header("Content-Security-Policy"))
        .endsWith("connect-src 'self' " + Guarded.provider().issuer());
  }
}
