package dev.kindred.gateway.subscription;

import dev.kindred.api.subscription.Backport;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.quarkus.runtime.Startup;
import io.quarkus.runtime.configuration.ConfigurationException;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Where notifications may go: {@code KINDRED_SUBSCRIPTION_ENDPOINTS}. */
@Singleton
@Startup
class AllowedEndpoints {
  private static final String SETTING = "KINDRED_SUBSCRIPTION_ENDPOINTS";

  /** What one server or another would read as a way out of a path. */
  private static final Pattern WAY_OUT =
      Pattern.compile("(?i)%(2f|5c|25|00)|/(\\.|%2e){1,2}(/|;|%3b|$)");

  private final List<URI> prefixes;

  AllowedEndpoints(
      @ConfigProperty(name = "kindred.subscription-endpoints") Optional<List<String>> setting) {
    prefixes =
        setting.orElse(List.of()).stream()
            .map(String::strip)
            .filter(text -> !text.isEmpty())
            .map(
                text ->
                    parsed(text)
                        .filter(prefix -> prefix.getRawQuery() == null)
                        .orElseThrow(
                            () ->
                                new ConfigurationException(
                                    SETTING
                                        + " must list http or https URLs, each without a user, a query or a fragment")))
            .toList();
  }

  boolean isEmpty() {
    return prefixes.isEmpty();
  }

  /** The endpoint as a URL; or a 422, which does not tell the allowed ones. */
  URI require(SubscriptionTerms terms, Release release) {
    String path = Backport.path(release, "endpoint");
    if (prefixes.isEmpty()) {
      throw Refusal.ofElement(
          422,
          IssueType.FORBIDDEN,
          path,
          "this server sends no notifications, as its " + SETTING + " is empty");
    }
    URI endpoint =
        parsed(terms.endpoint())
            .orElseThrow(
                () ->
                    Refusal.ofElement(
                        422,
                        IssueType.VALUE,
                        path,
                        "allowed: an http or https URL in ASCII, without a user, a fragment, a dot segment or an escaped slash"));
    if (prefixes.stream().noneMatch(prefix -> covers(prefix, endpoint))) {
      throw Refusal.ofElement(
          422, IssueType.FORBIDDEN, path, "it starts with no prefix in this server's " + SETTING);
    }
    return endpoint;
  }

  private static Optional<URI> parsed(String text) {
    try {
      return Optional.of(new URI(text))
          .filter(
              url ->
                  url.getHost() != null
                      && url.getRawUserInfo() == null
                      && url.getRawFragment() == null
                      && url.getPort() <= 0xFFFF)
          .filter(
              url ->
                  String.valueOf(url.getScheme()).matches("(?i)https?")
                      && url.toASCIIString().equals(text)
                      && !WAY_OUT.matcher(url.getRawPath()).find());
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  private static boolean covers(URI prefix, URI endpoint) {
    return prefix.getScheme().equalsIgnoreCase(endpoint.getScheme())
        && prefix.getHost().equalsIgnoreCase(endpoint.getHost())
        && port(prefix) == port(endpoint)
        && (endpoint.getRawPath() + "/").startsWith(prefix.getRawPath().replaceFirst("/?$", "/"));
  }

  static boolean isSecure(URI url) {
    return url.getScheme().equalsIgnoreCase("https");
  }

  static int port(URI url) {
    return url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80;
  }
}
