package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.ListeningPorts;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** The npm package {@code oidc-provider}, on loopback. */
public final class OpenIdProvider implements AutoCloseable {
  private final int port = ListeningPorts.next();
  private final FhirClient http = new FhirClient(issuer()).anonymous();
  private Process process;

  /** Skips the test without Node.js. */
  public OpenIdProvider start() {
    Tools.require("node", "npm");
    Path folder = Checkout.root().resolve("tests/system/openid-provider");
    try {
      install(folder);
      process =
          new ProcessBuilder(
                  "node", folder.resolve("provider.js").toString(), "" + port, TokenIssuer.AUDIENCE)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .until(() -> http.get("/jwks").status() == 200);
    return this;
  }

  /** Under a lock, since both suites use the provider. */
  private static void install(Path folder) throws IOException {
    try (FileChannel lock =
        FileChannel.open(
            Path.of("target/openid-provider.lock"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE)) {
      lock.lock();
      if (!Files.isDirectory(folder.resolve("node_modules/oidc-provider"))) {
        Tools.run(List.of("npm", "ci", "--prefix", folder.toString(), "--omit=dev"))
            .expectSuccess();
      }
    }
  }

  public String issuer() {
    return "http://127.0.0.1:" + port;
  }

  /** What makes an application ask for this provider's tokens. */
  public Map<String, String> settings() {
    return Map.of(
        "KINDRED_OIDC_ISSUER", issuer(),
        "KINDRED_OIDC_AUDIENCE", TokenIssuer.AUDIENCE,
        "KINDRED_INTERNAL_KEY", TokenIssuer.INTERNAL_KEY);
  }

  /** An access token. The claims, written as for {@link Records#object}, replace its own. */
  public String token(String scopes, String... claims) {
    return http.send(
            "POST",
            "/token",
            ("grant_type=client_credentials&scope=" + URLEncoder.encode(scopes, UTF_8))
                .getBytes(UTF_8),
            "Content-Type",
            FhirClient.FORM,
            "Authorization",
            "Basic " + Base64.getEncoder().encodeToString("backend:test".getBytes(UTF_8)),
            "Claims",
            Json.text(Records.object(String.join(",", claims))))
        .expect(200)
        .json()
        .path("access_token")
        .asText();
  }

  /** A token with these scopes for a patient such as {@code Patient/1}. */
  public String tokenFor(String patient, String scopes) {
    String id = patient.substring(patient.indexOf('/') + 1);
    return token(scopes, "'patient':'" + id + "'", "'sub':'user-" + id + "'");
  }

  /** Signs with a new key from now on, and still publishes the older ones. */
  public void addKey() {
    http.send("POST", "/keys/add", new byte[0]).expect(200);
  }

  public void withdrawOlderKeys() {
    http.send("POST", "/keys/withdraw-older", new byte[0]).expect(200);
  }

  @Override
  public void close() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }
}
