package dev.kindred.fmh.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.access.Grant;
import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.access.ScopeLevel;
import dev.kindred.api.internal.Backlog;
import dev.kindred.api.internal.Progress;
import dev.kindred.api.internal.SubscriptionRoutes;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.http.BareRoutes;
import dev.kindred.http.access.Tokens;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.Router;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;

/** The gateway's way to the events of subscriptions. */
@Singleton
class BacklogRoutes {
  private final BareRoutes routes;
  private final Backlogs backlogs;
  private final Tokens tokens;
  private final Session session;

  BacklogRoutes(BareRoutes routes, Backlogs backlogs, Tokens tokens, Pool pool) {
    this.routes = routes;
    this.backlogs = backlogs;
    this.tokens = tokens;
    this.session = new Session(pool);
  }

  void register(@Observes Router router) {
    routes.post(
        router,
        SubscriptionRoutes.HOLD,
        (http, body, memory) ->
            backlogs
                .hold(UUID.fromString(new String(body, UTF_8)))
                .map(lines -> lines.getBytes(UTF_8)));
    routes.post(
        router,
        SubscriptionRoutes.ADVANCE,
        (http, body, memory) -> backlogs.advance(Progress.decode(body)).map(Backlog::encode));
    routes.post(
        router,
        SubscriptionRoutes.EVENTS,
        (http, body, memory) ->
            tokens
                .grantOf(http.headers(), () -> {})
                .chain(grant -> events(grant, new String(body, UTF_8).split(" ", -1))));
  }

  private Uni<byte[]> events(Grant grant, String[] asked) {
    grant.require(
        List.of(new RequiredScope(SubscriptionTerms.TYPE, Permission.READ, ScopeLevel.PATIENT)));
    return SubscriptionStore.of(session, grant, Permission.READ)
        .read(asked[0])
        .chain(
            subscription ->
                backlogs.between(subscription, Long.parseLong(asked[1]), Long.parseLong(asked[2])))
        .map(Backlog::encode);
  }
}
