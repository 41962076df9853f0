package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Links name the server as its client sees it. */
class PublicLinksIT {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          https://a.example/fhir        | Forwarded: for=192.0.2.1;proto=https;host=a.example
          https://a.example:8443/fhir   | Forwarded: proto=https;host="a.example:8443"
          https://a.example/fhir        | Forwarded: proto=https;host=a.example, proto=http;host=inner.example
          https://b.example/fhir        | X-Forwarded-Proto: https & X-Forwarded-Host: b.example
          https://b.example/fhir        | X-Forwarded-Proto: https & X-Forwarded-Host: b.example & X-Forwarded-Port: 443
          https://b.example:8443/fhir   | X-Forwarded-Proto: https & X-Forwarded-Host: b.example & X-Forwarded-Port: 8443
          https://b.example/family/fhir | X-Forwarded-Proto: https & X-Forwarded-Host: b.example & X-Forwarded-Prefix: /family
          https://c.example/fhir        | X-Forwarded-Proto: https & Host: c.example
          http://c.example:81/fhir      | Host: c.example:81
          """)
  void linksFollowTheProxysHeaders(String base, String headers) throws IOException {
    assertLinks(Stacks.shared().fhir(), base, headers.split(" & ", -1));
  }

  @Test
  void aConfiguredBaseOutranksEveryHeader() throws IOException {
    assertLinks(
        Stacks.fragile().fhir(),
        Stacks.PUBLIC_BASE,
        "Host: c.example",
        "Forwarded: host=a.example",
        "X-Forwarded-Host: b.example");
  }

  private static void assertLinks(FhirClient fhir, String base, String... headers)
      throws IOException {
    String patient = Records.newPatient();
    String[] withType =
        Stream.concat(Stream.of(headers), Stream.of("Content-Type: application/fhir+json"))
            .toArray(String[]::new);
    fhir.create(Records.relatedPerson(patient));
    fhir.create(Records.history(patient));
    String body = Json.text(Records.history(patient));
    Reply created =
        RawConnection.exchange(fhir, "POST /fhir/FamilyMemberHistory", body, withType).expect(201);
    assertThat(created.header("Location"))
        .isEqualTo(base + "/" + Records.path(created.json()) + "/_history/1");

    for (String target :
        List.of(
            "/FamilyMemberHistory?_count=1&patient=" + patient,
            "/FamilyMemberHistory/_history?_count=1",
            "?_count=1&patient=" + patient)) {
      Reply page = RawConnection.exchange(fhir, "GET /fhir" + target, "", headers).expect(200);
      assertThat(page.link("self").orElseThrow()).startsWith(base);
      assertThat(page.link("next").orElseThrow()).startsWith(base);
      assertThat(page.json().at("/entry/0/fullUrl").asText()).startsWith(base + "/");
    }
    Reply metadata = RawConnection.exchange(fhir, "GET /fhir/metadata", "", headers).expect(200);
    assertThat(metadata.json().at("/implementation/url").asText()).isEqualTo(base);
  }
}
