package dev.kindred.gateway.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.Backlog;
import dev.kindred.api.internal.EventQuery;
import dev.kindred.api.internal.FoundEvents;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.LogNews;
import dev.kindred.api.internal.Progress;
import dev.kindred.api.internal.ShownEvents;
import dev.kindred.api.internal.SubscriptionRoutes;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.subscription.Content;
import dev.kindred.api.subscription.EventFilter;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.Notification;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.gateway.upstream.Warrants;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The gateway's calls to the services for subscriptions. */
@Singleton
class EventCalls {
  /**
   * On whose behalf events are read. A client's requests leave the connections for background work
   * alone.
   */
  record Reader(
      @Nullable String token, @Nullable String warrant, MemoryClaim memory, boolean isClient) {
    Uni<byte[]> call(Service service, String path, byte[] body) {
      Map<String, String> headers = new HashMap<>();
      if (token != null) {
        headers.put("Authorization", "Bearer " + token);
      }
      if (warrant != null) {
        headers.put(InternalRoutes.WARRANT_HEADER, warrant);
      }
      // Each is safe to repeat: a step that is stored twice is refused the second time.
      return (isClient ? service : service.forBackgroundWork())
          .fetch(new ServiceRequest("POST", path, headers, body, true, memory));
    }
  }

  private static final Reader GATEWAY = new Reader(null, null, MemoryClaim.UNCOUNTED, false);

  private final Services services;
  private final Service keeper;
  private final Warrants warrants;

  EventCalls(Services services, Warrants warrants) {
    this.services = services;
    this.keeper = services.holdingDefinitions();
    this.warrants = warrants;
  }

  /** The revision of each subscription that this gateway is to deliver. */
  Uni<Map<Long, Long>> hold(UUID gateway) {
    return GATEWAY
        .call(keeper, SubscriptionRoutes.HOLD, gateway.toString().getBytes(UTF_8))
        .map(
            reply ->
                new String(reply, UTF_8)
                    .lines()
                    .map(line -> line.split(" ", 2))
                    .collect(
                        Collectors.toMap(
                            line -> Long.valueOf(line[0]), line -> Long.valueOf(line[1]))));
  }

  Uni<LogNews> news(Service service, long after) {
    return GATEWAY
        .call(service, SubscriptionRoutes.NEWS, Long.toString(after).getBytes(UTF_8))
        .map(LogNews::decode);
  }

  /** The places after all that is committed. */
  Uni<List<LogPlace>> ends(Reader client) {
    return Concurrently.all(
        services.all().stream()
            .map(
                service ->
                    client
                        .call(service, SubscriptionRoutes.END, new byte[0])
                        .map(reply -> LogPlace.decode(new String(reply, UTF_8)).get(0)))
            .toList());
  }

  Uni<Backlog> advance(Progress progress) {
    return GATEWAY.call(keeper, SubscriptionRoutes.ADVANCE, progress.encode()).map(Backlog::decode);
  }

  Uni<Backlog> between(String id, long since, long until, Reader client) {
    return client
        .call(keeper, SubscriptionRoutes.EVENTS, (id + " " + since + " " + until).getBytes(UTF_8))
        .map(Backlog::decode);
  }

  /** The creator of a subscription, with the ties to patients that they have now. */
  Uni<Reader> creator(Backlog backlog, MemoryClaim memory) {
    String mandate = backlog.mandate();
    return mandate != null && backlog.needsWarrant()
        ? warrants.of(mandate).map(warrant -> new Reader(mandate, warrant, memory, false))
        : Uni.createFrom().item(new Reader(mandate, null, memory, false));
  }

  /** What follows these places in each service. One that has none of the types is not asked. */
  Uni<List<FoundEvents>> find(EventFilter filter, List<LogPlace> places, Reader reader) {
    return Concurrently.all(
        IntStream.range(0, places.size())
            .mapToObj(
                i -> {
                  Service service = services.all().get(i);
                  return filter.types().stream().map(services::owning).anyMatch(service::equals)
                      ? reader
                          .call(
                              service,
                              SubscriptionRoutes.FIND,
                              EventQuery.after(places.get(i), filter).encode())
                          .map(FoundEvents::decode)
                      : Uni.createFrom()
                          .item(
                              new FoundEvents(
                                  List.of(), places.get(i), false, Instant.MAX, Set.of()));
                })
            .toList());
  }

  /**
   * The first of a backlog's events, as many as one notification holds, with what the reader may
   * see of each.
   */
  Uni<List<Notification.Event>> show(
      Backlog backlog, Content content, String base, Release release, Reader reader) {
    Subscription subscription = backlog.subscription();
    List<Uni<ShownEvents>> parts = new ArrayList<>();
    for (Service service : services.all()) {
      List<Long> seqs =
          backlog.events().stream()
              .filter(event -> services.owning(event.type()).equals(service))
              .map(LogEvent::seq)
              .toList();
      parts.add(
          seqs.isEmpty() || content == Content.EMPTY
              ? Uni.createFrom().item(ShownEvents.NONE)
              : reader
                  .call(
                      service,
                      SubscriptionRoutes.SHOW,
                      new EventQuery(
                              subscription.terms().filter(),
                              subscription.places().get(parts.size()),
                              seqs,
                              content,
                              base,
                              release)
                          .encode())
                  .map(ShownEvents::decode));
    }
    return Concurrently.all(parts)
        .map(
            shown -> {
              List<Notification.Event> events = new ArrayList<>();
              for (LogEvent event : backlog.events()) {
                ShownEvents part = shown.get(services.all().indexOf(services.owning(event.type())));
                if (event.seq() > part.upTo()) {
                  break;
                }
                events.add(
                    new Notification.Event(
                        backlog.first() + events.size(),
                        event.happened(),
                        part.foci().get(event.seq())));
              }
              return events;
            });
  }
}
