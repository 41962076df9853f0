package dev.kindred.gateway.page;

import dev.kindred.testing.FhirClient;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class PageFilesTest {
  private final FhirClient fhir = UnderTest.fhir().anonymous();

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
