package dev.kindred.relatedperson.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.BareRoutes;
import dev.kindred.http.Concurrently;
import dev.kindred.http.ReadGroup;
import dev.kindred.store.access.Mandates;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;

/**
 * Answers {@link InternalRoutes#WARRANTS}. It is a bare route, as every request of a caregiver pays
 * for it.
 */
@Singleton
class WarrantRoute {
  private final BareRoutes routes;

  private final Mandates mandates;
  private final WarrantIssuer issuer;

  WarrantRoute(BareRoutes routes, Mandates mandates, WarrantIssuer issuer) {
    this.routes = routes;

    this.mandates = mandates;
    this.issuer = issuer;
  }

  void register(@Observes Router router) {
    routes.post(
        router,
        InternalRoutes.WARRANTS,
        (http, body, memory) ->
            warrants(body, memory).map(warrants -> String.join("\n", warrants).getBytes(UTF_8)));
  }

  private Uni<List<String>> warrants(byte[] body, MemoryClaim memory) {
    return Concurrently.all(
        new String(body, UTF_8)
            .lines()
            .limit(ReadGroup.MAX_READS)
            .map(token -> warrant(token, memory))
            .toList());
  }

  /** Empty for a token that gets none. The service that is asked then says why. */
  private Uni<String> warrant(String token, MemoryClaim memory) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap().add("Authorization", "Bearer " + token);
    return mandates
        .grantOf(headers)
        .chain(
            grant -> grant.needsWarrant() ? issuer.issue(grant, memory) : Uni.createFrom().item(""))
        .onFailure(fault -> fault instanceof Refusal refusal && refusal.status() < 500)
        .recoverWithItem("");
  }
}
