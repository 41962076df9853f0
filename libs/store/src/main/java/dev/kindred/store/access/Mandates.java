package dev.kindred.store.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.kindred.api.access.Grant;
import dev.kindred.api.access.TokenClaims;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.access.AccessSettings;
import dev.kindred.http.access.Tokens;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;

/**
 * Issues and checks mandates. One is fmh-service's word on the claims with which a subscription was
 * made, and stands in for their token while its events are read, but for nothing else. The gateway
 * only carries it. The text is {@code mandate.expiry.claims.signature}.
 */
@Singleton
public class Mandates {
  private static final String PREFIX = "mandate.";
  private static final String BEARER = "Bearer ";
  private static final Duration LIFETIME = Duration.ofMinutes(5);

  private final AccessSettings settings;
  private final Tokens tokens;

  Mandates(AccessSettings settings, Tokens tokens) {
    this.settings = settings;
    this.tokens = tokens;
  }

  /** Refuses if this service could not vouch for a caller later. */
  public void requireFor(Grant grant) {
    if (grant.token().isPresent()) {
      key();
    }
  }

  public String issue(TokenClaims claims) {
    String signed =
        PREFIX
            + Instant.now().plus(LIFETIME).getEpochSecond()
            + "."
            + Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(claims.encode().getBytes(UTF_8));
    return signed + "." + signature(signed);
  }

  /** What a request's mandate grants, or else its token. */
  public Uni<Grant> grantOf(MultiMap headers) {
    String header = requireNonNullElse(headers.get("Authorization"), "");
    return Uni.createFrom()
        .deferred(
            () ->
                header.startsWith(BEARER + PREFIX)
                    ? Uni.createFrom().item(opened(header.substring(BEARER.length())))
                    : tokens.grantOf(headers, () -> {}));
  }

  private Grant opened(String mandate) {
    int end = mandate.lastIndexOf('.');
    if (!MessageDigest.isEqual(
        signature(mandate.substring(0, end)).getBytes(UTF_8),
        mandate.substring(end + 1).getBytes(UTF_8))) {
      throw Refusal.of(
          403,
          IssueType.FORBIDDEN,
          "fmh-service has not vouched for this subscription; give both services the same KINDRED_SERVICE_KEY");
    }
    String[] parts = mandate.split("\\.", -1);
    if (Long.parseLong(parts[1]) < Instant.now().getEpochSecond()) {
      throw Refusal.of(
          403,
          IssueType.EXPIRED,
          "The subscription's mandate is over "
              + LIFETIME.toMinutes()
              + " minutes old by this service's clock");
    }
    return Grant.of(
        mandate,
        TokenClaims.decode(new String(Base64.getUrlDecoder().decode(parts[2]), UTF_8)),
        settings.staffOfOwnPatients());
  }

  /** What is signed has no line end, unlike a warrant, so neither passes for the other. */
  private String signature(String signed) {
    return new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key()).hmacHex(signed);
  }

  private String key() {
    return settings
        .serviceKey()
        .orElseThrow(
            () ->
                Refusal.of(
                    403,
                    IssueType.FORBIDDEN,
                    "This server cannot act for a subscriber, as its services lack KINDRED_SERVICE_KEY"));
  }

  public boolean needsWarrant(TokenClaims claims) {
    return Grant.of("", claims, settings.staffOfOwnPatients()).needsWarrant();
  }
}
