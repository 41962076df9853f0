package dev.kindred.system.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.OpenIdProvider;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which tokens are accepted, by the gateway and by each service. */
class TokensIT {
  private static final String SEARCH = "List?patient=Patient/nobody";

  private final OpenIdProvider provider = Guarded.provider();
  private final FhirClient fhir = Guarded.anonymous();

  @Test
  void aRequestWithoutATokenIsToldWhereToGetOne() {
    Reply reply = fhir.get(SEARCH).expectRefusal(401, "smart-configuration");

    assertThat(reply.header("WWW-Authenticate")).isEqualTo("Bearer");
    fhir.get(SEARCH, "Authorization", "Basic YTpi").expectRefusal(401, "Bearer");
    fhir.get(SEARCH + "&access_token=" + provider.token("system/*.*")).expect(401);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'aud':'https://other.example/fhir' | audience
          'iss':'https://other.example'      | issuer
          'exp':1000000000                   | expired
          'exp':null                         | token
          'nbf':4000000000,'exp':4000000001  | not valid yet
          'cnf':{'jkt':'abc'}                | bound to a key
          """)
  void aTokenWithAWrongClaimIsRefusedWithTheReason(String claim, String reason) {
    Reply reply = Guarded.withScopes("system/*.*", claim).get(SEARCH).expectRefusal(401, reason);

    assertThat(reply.header("WWW-Authenticate")).contains("invalid_token");
  }

  @Test
  void onlyTheIssuersSignatureOverTheseVeryClaimsCounts() {
    String[] narrow = provider.token("user/Patient.r").split("\\.", -1);
    String[] wide = provider.token("system/*.*").split("\\.", -1);
    String none =
        Base64.getUrlEncoder()
            .withoutPadding()
            .encodeToString("{\"alg\":\"none\"}".getBytes(UTF_8));

    fhir.with(String.join(".", wide)).get(SEARCH).expect(200);
    fhir.with(wide[0] + "." + wide[1] + "." + narrow[2])
        .get(SEARCH)
        .expectRefusal(401, "signature");
    fhir.with(none + "." + wide[1] + ".").get(SEARCH).expectRefusal(401);
    fhir.with(wide[0] + "." + wide[1] + ".").get(SEARCH).expectRefusal(401);
  }

  @ParameterizedTest
  @ValueSource(strings = {"opaque", "a.b.c", "..", "a.b.c.d.e"})
  void whatIsNoJwtIsRefused(String token) {
    fhir.with(token).post(Records.minimal("List")).expectRefusal(401, "JWT");
  }

  @Test
  void aTokenThatHasBeenAcceptedStillExpires() {
    fhir.get("metadata").expect(200);
    long expiry = Instant.now().getEpochSecond() + 5;
    FhirClient client = Guarded.withScopes("system/*.*", "'exp':" + expiry);
    client.get(SEARCH).expect(200);

    await().atMost(Duration.ofSeconds(20)).until(() -> Instant.now().getEpochSecond() > expiry);

    client.get(SEARCH).expectRefusal(401, "expired");
  }

  @Test
  void aNewKeyWorksAtOnceAndAWithdrawnOneStops() {
    FhirClient old = Guarded.system();
    old.get(SEARCH).expect(200);

    provider.addKey();
    FhirClient fresh = Guarded.system();
    ExecutorService threads = Executors.newFixedThreadPool(8);
    List<CompletableFuture<Reply>> writes =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        () -> fresh.post(Records.minimal("List")), threads))
            .limit(8)
            .toList();
    threads.shutdown();
    writes.forEach(write -> write.join().expect(201));
    old.get(SEARCH).expect(200);

    provider.withdrawOlderKeys();
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(() -> old.get(SEARCH).expectRefusal(401, "key"));
    fresh.get(SEARCH).expect(200);
  }

  @Test
  void aServiceVerifiesTheCallerItself() {
    String patient = Records.newPatient();
    ObjectNode own = Guarded.system().create(Records.history(patient));
    ObjectNode other = Guarded.system().create(Records.minimal("FamilyMemberHistory"));
    FhirClient service =
        new FhirClient(Guarded.stack().replicas(Application.FMH_SERVICE).get(0).url()).anonymous();
    FhirClient confined = service.with(provider.tokenFor(patient, "patient/*.read"));

    service.get(Records.path(own)).expect(401);
    service.get(Records.path(own), "Kindred-Key", TokenIssuer.INTERNAL_KEY).expect(401);
    confined.get(Records.path(own)).expect(200);
    confined.get(Records.path(other)).expect(404);
    confined.delete(Records.path(own)).expect(403);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"/internal/revision", "/fhir/../internal/revision", "/%69nternal/revision"})
  void internalRoutesNeedTheGatewaysKey(String path) {
    FhirClient service =
        new FhirClient(Guarded.stack().replicas(Application.FMH_SERVICE).get(0).url())
            .anonymous()
            .with(provider.token("system/*.*"));

    service.get(path).expectRefusal(403, "KINDRED_INTERNAL_KEY");
    service.get(path, "Kindred-Key", "another-key-of-some-length").expect(403);
    service.get("/internal/revision", "Kindred-Key", TokenIssuer.INTERNAL_KEY).expect(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "r4/"})
  void theSmartConfigurationAndMetadataAreOpenAndNameTheProvider(String base) {
    Reply reply = fhir.get(base + ".well-known/smart-configuration", "Accept", "text/xml");

    assertThat(reply.expect(200).header("Content-Type")).isEqualTo("application/json");
    assertThat(reply.json().path("token_endpoint").asText())
        .isEqualTo(provider.issuer() + "/token");
    assertThat(reply.json().path("capabilities").toString())
        .contains("permission-v1", "permission-v2");
    assertThat(fhir.get(base + "metadata").expect(200).json().at("/rest/0/security").toString())
        .contains("SMART-on-FHIR");
  }

  @Test
  void noLogHoldsATokenOrItsPatient() throws IOException {
    String patient = Records.newId();
    String token = provider.tokenFor("Patient/" + patient, "patient/*.read");
    fhir.with(token).get("List").expect(200);
    fhir.with(token + "x").get("List").expect(401);
    fhir.get("List", "X-Request-Id", "last-" + token.hashCode()).expect(401);
    Path gateway =
        Guarded.stack().logFiles().stream()
            .filter(log -> log.toString().contains("gateway"))
            .findFirst()
            .orElseThrow();
    await().until(() -> Files.readString(gateway).contains("last-" + token.hashCode()));

    for (Path log : Guarded.stack().logFiles()) {
      assertThat(Files.readString(log))
          .doesNotContain(token.substring(token.length() - 40), patient);
    }
  }
}
