package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.kindred.fhir.json.Json;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;

/**
 * The issuer of the tokens that stacks ask for by default. It lives in the tests' JVM, so that they
 * need nothing but a JDK. {@link OpenIdProvider} is the independent one.
 */
public final class TokenIssuer {
  public static final String AUDIENCE = "https://clinic.example/fhir";
  public static final String INTERNAL_KEY = "the-key-of-the-test-stack";

  private static final KeyPair KEYS = newKeys();
  private static final String URL = serve();

  /** A token that may do anything. */
  public static final String SYSTEM_TOKEN = token("system/*.*");

  private TokenIssuer() {}

  public static String url() {
    return URL;
  }

  /** What makes an application ask for these tokens. */
  public static Map<String, String> settings() {
    return Map.of(
        "KINDRED_OIDC_ISSUER", URL,
        "KINDRED_OIDC_AUDIENCE", AUDIENCE,
        "KINDRED_INTERNAL_KEY", INTERNAL_KEY);
  }

  /** An access token. The claims, written as for {@link Records#object}, replace its own. */
  public static String token(String scopes, String... claims) {
    Instant now = Instant.now();
    ObjectNode payload =
        Records.object("'sub':'backend','client_id':'backend'")
            .put("iss", URL)
            .put("aud", AUDIENCE)
            .put("scope", scopes)
            .put("iat", now.getEpochSecond())
            .put("exp", now.plus(Duration.ofDays(1)).getEpochSecond())
            .setAll(Records.object(String.join(",", claims)));
    String signed =
        base64(Json.bytes(Records.object("'alg':'RS256','typ':'at+jwt','kid':'only'")))
            + "."
            + base64(Json.bytes(payload));
    try {
      Signature signature = Signature.getInstance("SHA256withRSA");
      signature.initSign(KEYS.getPrivate());
      signature.update(signed.getBytes(UTF_8));
      return signed + "." + base64(signature.sign());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static KeyPair newKeys() {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
      generator.initialize(2048);
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String serve() {
    HttpServer server;
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
    String url = "http://127.0.0.1:" + server.getAddress().getPort();
    RSAPublicKey key = (RSAPublicKey) KEYS.getPublic();
    publish(
        server,
        "/.well-known/openid-configuration",
        "'issuer':'%1$s','jwks_uri':'%1$s/jwks','token_endpoint':'%1$s/token','authorization_endpoint':'%1$s/auth'"
            .formatted(url));
    publish(
        server,
        "/jwks",
        "'keys':[{'kty':'RSA','use':'sig','alg':'RS256','kid':'only','n':'%s','e':'%s'}]"
            .formatted(unsigned(key.getModulus()), unsigned(key.getPublicExponent())));
    server.start();
    return url;
  }

  private static void publish(HttpServer server, String path, String properties) {
    byte[] body = Json.bytes(Records.object(properties));
    server.createContext(
        path,
        exchange -> {
          try (exchange) {
            exchange.getResponseHeaders().add("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
          }
        });
  }

  private static String unsigned(BigInteger number) {
    byte[] bytes = number.toByteArray();
    return base64(bytes[0] == 0 ? Arrays.copyOfRange(bytes, 1, bytes.length) : bytes);
  }

  private static String base64(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
