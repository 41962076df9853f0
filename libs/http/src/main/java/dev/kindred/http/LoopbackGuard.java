package dev.kindred.http;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.access.AccessMode;
import dev.kindred.http.access.AccessSettings;
import dev.kindred.http.access.Origins;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.net.URI;
import java.util.Optional;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Keeps web pages away from a server that needs no token. A page can send requests to loopback
 * under its own Origin, or under its own Host once its name resolves to this machine.
 */
@Singleton
class LoopbackGuard {
  private final AccessSettings settings;
  private final Origins origins;
  private final Optional<String> publicAuthority;

  LoopbackGuard(
      AccessSettings settings,
      Origins origins,
      @ConfigProperty(name = "kindred.public-base-url") Optional<String> publicBase) {
    this.settings = settings;
    this.origins = origins;
    this.publicAuthority = publicBase.map(url -> URI.create(url.strip()).getAuthority());
  }

  void register(@Observes Router router) {
    if (settings.mode() == AccessMode.LOOPBACK_ONLY) {
      router.route().order(RequestPipeline.GUARDS).handler(this::guard);
    }
  }

  private void guard(RoutingContext context) {
    HttpServerRequest http = context.request();
    String host = http.getHeader("Host");
    String origin = http.getHeader("Origin");
    if (host != null
        && !AccessSettings.isLoopback(withoutPort(host))
        && publicAuthority.filter(host::equalsIgnoreCase).isEmpty()) {
      refuse(http, "Host", host, "localhost, 127.0.0.1 or the host of KINDRED_PUBLIC_BASE_URL");
    } else if (origin != null && !isOwn(origin, "" + host) && !origins.listed().contains(origin)) {
      refuse(http, "Origin", origin, "this server's own, or one in KINDRED_CORS_ORIGINS");
    } else {
      context.next();
    }
  }

  private static String withoutPort(String host) {
    int end = host.length();
    while (end > 0 && host.charAt(end - 1) >= '0' && host.charAt(end - 1) <= '9') {
      end--;
    }
    return end < host.length() && host.startsWith(":", end - 1) ? host.substring(0, end - 1) : host;
  }

  private boolean isOwn(String origin, String host) {
    String authority = origin.replaceFirst("^https?://", "");
    return authority.equalsIgnoreCase(host)
        || publicAuthority.filter(authority::equalsIgnoreCase).isPresent();
  }

  private static void refuse(HttpServerRequest http, String header, String found, String allowed) {
    RequestPipeline.turnAway(
        http,
        Refusal.of(
            403,
            IssueType.FORBIDDEN,
            "Without tokens, this server answers only its own machine. %s: found %s; allowed: %s"
                .formatted(header, Issue.quote(found), allowed)));
  }
}
