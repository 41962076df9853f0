package dev.kindred.store.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.PublicBase;
import dev.kindred.http.RequestPipeline;
import dev.kindred.http.access.AccessSettings;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.security.MessageDigest;

/**
 * Opens a service's internal routes only to the gateway, whose own calls carry no token, and the
 * service only to a gateway of the same release.
 */
@Singleton
class InternalGuard {
  void register(@Observes Router router, AccessSettings settings) {
    router.route().order(RequestPipeline.GUARDS - 1).handler(InternalGuard::requireSameRelease);
    settings
        .internalKey()
        .map(key -> key.getBytes(UTF_8))
        .ifPresent(
            key ->
                router
                    .route()
                    .order(RequestPipeline.GUARDS)
                    .handler(context -> guard(context, key)));
  }

  private static void requireSameRelease(RoutingContext context) {
    HttpServerRequest http = context.request();
    context.response().putHeader(InternalRoutes.PROTOCOL_HEADER, InternalRoutes.PROTOCOL);
    String protocol = http.getHeader(InternalRoutes.PROTOCOL_HEADER);
    boolean fromGateway =
        protocol != null
            || http.headers().contains(PublicBase.HEADER)
            || InternalRoutes.READS.equals(http.path());
    if (fromGateway && !InternalRoutes.PROTOCOL.equals(protocol)) {
      RequestPipeline.turnAway(http, InternalRoutes.otherRelease(""));
    } else {
      context.next();
    }
  }

  private static void guard(RoutingContext context, byte[] key) {
    String given = context.request().getHeader(InternalRoutes.KEY_HEADER);
    if (given != null && MessageDigest.isEqual(given.getBytes(UTF_8), key)) {
      context.next();
    } else if (context.normalizedPath().startsWith(PublicBase.PATH + "/")) {
      // With it, anyone who reaches a service could read past the audit trail.
      context.request().headers().remove(InternalRoutes.TRIAL_HEADER);
      context.next();
    } else {
      RequestPipeline.turnAway(
          context.request(),
          Refusal.of(
              403,
              IssueType.FORBIDDEN,
              "This route is for the gateway, which must have the service's KINDRED_INTERNAL_KEY"));
    }
  }
}
