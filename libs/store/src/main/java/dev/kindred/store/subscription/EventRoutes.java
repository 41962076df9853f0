package dev.kindred.store.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.access.Grant;
import dev.kindred.api.internal.EventQuery;
import dev.kindred.api.internal.FoundEvents;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.LogNews;
import dev.kindred.api.internal.ShownEvents;
import dev.kindred.api.internal.SubscriptionRoutes;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.http.BareRoutes;
import dev.kindred.store.access.Mandates;
import dev.kindred.store.records.ChangeLog;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;

/** The gateway's way to the change log. These routes alone take a mandate in place of a token. */
@Singleton
class EventRoutes {
  private final BareRoutes routes;
  private final Mandates mandates;
  private final ListEvents events;
  private final Session session;

  EventRoutes(BareRoutes routes, Mandates mandates, ListEvents events, Pool pool) {
    this.routes = routes;
    this.mandates = mandates;
    this.events = events;
    this.session = new Session(pool);
  }

  void register(@Observes Router router) {
    routes.post(
        router,
        SubscriptionRoutes.NEWS,
        (http, body, memory) ->
            ChangeLog.news(session, Long.parseLong(new String(body, UTF_8))).map(LogNews::encode));
    routes.post(
        router,
        SubscriptionRoutes.END,
        (http, body, memory) ->
            ChangeLog.end(session).map(place -> LogPlace.encode(List.of(place)).getBytes(UTF_8)));
    routes.post(
        router,
        SubscriptionRoutes.FIND,
        (http, body, memory) ->
            grant(http)
                .chain(grant -> events.find(grant, EventQuery.decode(body), memory))
                .map(FoundEvents::encode));
    routes.post(
        router,
        SubscriptionRoutes.SHOW,
        (http, body, memory) ->
            grant(http)
                .chain(grant -> events.show(grant, EventQuery.decode(body), memory))
                .map(ShownEvents::encode));
  }

  private Uni<Grant> grant(HttpServerRequest http) {
    return mandates
        .grantOf(http.headers())
        .map(grant -> grant.withWarrant(http.getHeader(InternalRoutes.WARRANT_HEADER)));
  }
}
