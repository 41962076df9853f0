package dev.kindred.gateway.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import dev.kindred.testing.TestEnvironment;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.api.Test;

/** Which pages may call the API. */
@QuarkusTest
class CorsTest {
  private static final String SEARCH = "List?patient=Patient/nobody";
  private final FhirClient fhir = UnderTest.fhir().anonymous();

  @Test
  void onlyAListedOriginMayCallFromAPage() {
    Reply listed = preflight(TestEnvironment.CORS_ORIGIN);

    assertThat(listed.header("Access-Control-Allow-Origin")).isEqualTo(TestEnvironment.CORS_ORIGIN);
    assertThat(listed.header("Access-Control-Allow-Headers")).contains("Authorization", "If-Match");
    assertThat(
            fhir.get(SEARCH, "Origin", TestEnvironment.CORS_ORIGIN)
                .expect(401)
                .header("Access-Control-Expose-Headers"))
        .contains("ETag", "WWW-Authenticate");
    assertThat(preflight("https://app.example.org").header("Access-Control-Allow-Origin")).isNull();
  }

  private Reply preflight(String origin) {
    return fhir.send(
        "OPTIONS", "List/1", new byte[0], "Origin", origin, "Access-Control-Request-Method", "PUT");
  }
}
