package dev.kindred.gateway.subscription;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.api.rest.Query;
import dev.kindred.api.subscription.EventFilter;
import dev.kindred.api.subscription.SigningKey;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllowedEndpointsTest {
  private final AllowedEndpoints allowed =
      new AllowedEndpoints(
          Optional.of(List.of("https://app.example/hooks", " http://relay.example:8080/")));

  private URI require(String endpoint) {
    return allowed.require(
        new SubscriptionTerms(
            Json.object().put("endpoint", endpoint),
            new EventFilter(Query.EMPTY),
            "",
            Release.R5,
            new SigningKey("", ""),
            false),
        Release.R5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://app.example/hooks",
        "https://app.example/hooks/",
        "HTTPS://App.Example:443/hooks/a.b/..c?to=../x",
        "http://relay.example:8080",
        "http://relay.example:8080/any"
      })
  void anEndpointBelowAPrefixIsAllowed(String endpoint) {
    assertThat(require(endpoint)).hasToString(endpoint);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://app.example/hooks",
        "https://app.example:8443/hooks",
        "https://app.example/hooks-admin",
        "https://app.example/",
        "https://app.example.other.example/hooks",
        "https://app.example@other.example/hooks",
        "https://user@app.example/hooks",
        "https://other.example/https://app.example/hooks",
        "https://other.example#@app.example/hooks",
        "https://app.example?/hooks",
        "https://app.example\\@other.example/hooks",
        "https://app.example/hooks/../admin",
        "https://app.example/hooks/..",
        "https://app.example/hooks/%2E%2e/admin",
        "https://app.example/hooks/..;/admin",
        "https://app.example/hooks/..%2Fadmin",
        "https://app.example/hooks/%252e%252e/admin",
        "https://app.example/hooks/ä",
        "http://relay.example",
        "http://relay.example:80800/",
        "//app.example/hooks",
        "mailto:app.example",
        ""
      })
  void anyOtherIsRefused(String endpoint) {
    assertThatThrownBy(() -> require(endpoint))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.status()).isEqualTo(422));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "app.example/hooks",
        "https://",
        "*",
        "https://app.example/hooks?key=1",
        "ftp://app.example/"
      })
  void aFaultyPrefixStopsTheStart(String prefix) {
    assertThatThrownBy(() -> new AllowedEndpoints(Optional.of(List.of(prefix))))
        .hasMessageContaining("KINDRED_SUBSCRIPTION_ENDPOINTS");
  }
}
