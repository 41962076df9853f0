package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.fhir.outcome.Refusal;
import org.junit.jupiter.api.Test;

class RequestBodyTest {
  @Test
  void jsonSentAsXmlIsToldItsMediaType() {
    FhirRequest request =
        Requests.post("{\"resourceType\":\"Patient\"}".getBytes(UTF_8), "application/fhir+xml");

    assertThatThrownBy(() -> RequestBody.tree(request))
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal ->
                assertThat(refusal.issues().get(0).text())
                    .contains("send it as application/fhir+json"));
  }
}
