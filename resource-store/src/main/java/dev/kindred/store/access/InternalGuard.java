package dev.kindred.store.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.edge.Edge;
import dev.kindred.edge.InternalRoutes;
import dev.kindred.edge.PublicBase;
import dev.kindred.edge.access.AccessSettings;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.security.MessageDigest;

/** Opens a service's internal routes only to the gateway, whose chores carry no caller's token. */
@Singleton
class InternalGuard {
  void register(@Observes Router router, AccessSettings settings) {
    settings
        .internalKey()
        .map(key -> key.getBytes(UTF_8))
        .ifPresent(
            key -> router.route().order(Edge.GUARDS).handler(context -> guard(context, key)));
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
      Edge.turnAway(
          context.request(),
          Refusal.of(
              403,
              IssueType.FORBIDDEN,
              "This route is for the gateway, which must have the service's KINDRED_INTERNAL_KEY"));
    }
  }
}
