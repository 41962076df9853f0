package dev.kindred.gateway.subscription;

import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.subscription.Content;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.Notification;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.api.subscription.SubscriptionIntake;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The gateway's part of clients' requests about subscriptions. */
@Singleton
class Subscriptions implements InteractionHandlers<FhirRequest> {
  private static final String SINCE = "eventsSinceNumber";
  private static final String UNTIL = "eventsUntilNumber";

  private final Services services;
  private final EventCalls calls;
  private final AllowedEndpoints endpoints;
  private final Deliveries deliveries;

  Subscriptions(
      Services services, EventCalls calls, AllowedEndpoints endpoints, Deliveries deliveries) {
    this.services = services;
    this.calls = calls;
    this.endpoints = endpoints;
    this.deliveries = deliveries;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.CREATE_SUBSCRIPTION,
        this::write,
        Interaction.UPDATE_SUBSCRIPTION,
        this::write,
        Interaction.SUBSCRIPTION_EVENTS,
        this::events);
  }

  /** Its events start with the first write after this moment, in either service. */
  private Uni<FhirReply> write(FhirRequest request) {
    Query query = request.requireOnlyParameters(Set.of()).query();
    return Offload.parsingAside(request.body().length, () -> SubscriptionIntake.read(request))
        .invoke(
            terms -> {
              // One whose endpoint is no longer allowed can still be turned off.
              if (!terms.isOff() || !request.route().interaction().isOnInstance()) {
                endpoints.require(terms, request.release());
              }
            })
        .chain(() -> calls.ends(client(request)))
        .chain(
            ends ->
                services.passOn(
                    request.withQuery(query.with(LogPlace.START, LogPlace.encode(ends)))))
        .invoke(deliveries::soon);
  }

  /** The records are those that the client's own token may see. */
  private Uni<FhirReply> events(FhirRequest posted) {
    FhirRequest request = PostedParameters.inQuery(posted);
    Query query = request.requireDefinedParameters().query();
    long until = number(query, UNTIL).orElse(Long.MAX_VALUE);
    long since = number(query, SINCE).map(first -> Math.max(first, 1)).orElse(0L);
    Optional<Content> wanted = query.single("content").map(Content::of);
    EventCalls.Reader client = client(request);
    return calls
        .between(request.route().id(), since, until, client)
        .chain(
            backlog -> {
              Subscription subscription = backlog.subscription();
              request
                  .grant()
                  .require(RequiredScope.toSearch(subscription.terms().filter().types()));
              Content content = wanted.orElse(subscription.terms().content());
              return calls
                  .show(backlog, content, request.base(), request.replyRelease(), client)
                  .chain(
                      events ->
                          Offload.always(
                              () -> {
                                // A status of the type query-event must have an event (sst-1).
                                Notification.Type type =
                                    events.isEmpty()
                                        ? Notification.Type.QUERY_STATUS
                                        : Notification.Type.QUERY_EVENT;
                                BundleWriter bundle =
                                    new Notification(
                                            subscription,
                                            type,
                                            subscription.counted(),
                                            content,
                                            events)
                                        .bundle(
                                            request.base(), request.replyRelease(), Instant.now());
                                long next = backlog.first() + events.size();
                                if (!events.isEmpty()
                                    && next <= Math.min(until, subscription.counted())) {
                                  bundle.link(
                                      "next",
                                      query
                                          .without(SINCE)
                                          .with(SINCE, Long.toString(next))
                                          .appendedTo(request.base() + request.route().path()));
                                }
                                return FhirReply.of(200, bundle.bytes());
                              }));
            });
  }

  private static EventCalls.Reader client(FhirRequest request) {
    return new EventCalls.Reader(
        request.grant().token().orElse(null),
        request.grant().warrant().orElse(null),
        request.memory(),
        true);
  }

  private static Optional<Long> number(Query query, String name) {
    return query
        .single(name)
        .map(
            text -> {
              if (!text.matches("\\d{1,18}")) {
                throw Refusal.invalid(name, text, "the number of an event");
              }
              return Long.valueOf(text);
            });
  }
}
