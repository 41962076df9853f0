package dev.kindred.system.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.Reply;
import dev.kindred.system.harness.Stacks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

  @Test
  void aFileIsSentAgainOnlyWhenItDiffers() {
    String tag = fhir.get("/page/main.js").expect(200).header("ETag");

    fhir.get("/page/main.js", "If-None-Match", tag).expect(304);
    fhir.get("/page/api.js", "If-None-Match", tag).expect(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "none.js", "main.ts", "index.html", "..%2Fpage%2Fmain.js"})
  void nothingElseIsServed(String name) {
    fhir.get("/page/" + name).expectRefusal(404, "The page has no file");
  }
}
