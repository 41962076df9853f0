package dev.kindred.gateway.subscription;

import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Admission;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * Keeps a {@link Courier} for each subscription that this gateway holds, and wakes those whose
 * families have changed. Everything here runs on one event loop.
 */
@Singleton
class Deliveries {
  private static final Duration HOLD_EVERY = Duration.ofSeconds(1);
  private static final Duration NEWS_EVERY = Duration.ofMillis(100);

  /** Steps in the services at once. The wait for a subscriber is none. */
  private static final int STEPS_AT_ONCE = 4;

  private final Courier.Post post;
  private final Services services;
  private final Context loop;
  private final Map<Long, Courier> couriers = new HashMap<>();
  private final Map<Service, Long> heads = new HashMap<>();
  private long ticksUntilHold;

  Deliveries(
      EventCalls calls,
      AllowedEndpoints endpoints,
      RestHook hook,
      Admission admission,
      Services services,
      Vertx vertx) {
    this.post =
        new Courier.Post(
            UUID.randomUUID(),
            calls,
            endpoints,
            hook,
            admission,
            new Turns(STEPS_AT_ONCE),
            new WaitingRoom(Runtime.getRuntime().maxMemory() / 10));
    this.services = services;
    this.loop = vertx.getOrCreateContext();
  }

  void start(@Observes StartupEvent start) {
    if (!post.endpoints().isEmpty()) {
      loop.runOnContext(
          unused -> {
            repeat(this::holdIfDue);
            services.all().forEach(service -> repeat(() -> listen(service)));
          });
    }
  }

  /** A subscription was written, and its handshake should not wait. */
  void soon() {
    loop.runOnContext(unused -> ticksUntilHold = 0);
  }

  /** A service that is down is simply asked again. */
  private void repeat(Supplier<Uni<?>> work) {
    Uni.createFrom()
        .deferred(work::get)
        .onFailure()
        .recoverWithNull()
        .subscribe()
        .with(
            done -> {
              List.copyOf(couriers.values()).forEach(Courier::poke);
              loop.owner().setTimer(NEWS_EVERY.toMillis(), timer -> repeat(work));
            });
  }

  private Uni<?> holdIfDue() {
    if (ticksUntilHold-- > 0) {
      return Uni.createFrom().voidItem();
    }
    ticksUntilHold = HOLD_EVERY.dividedBy(NEWS_EVERY);
    return post.calls()
        .hold(post.gateway())
        .invoke(
            held -> {
              couriers.forEach(
                  (pk, courier) -> {
                    if (!held.containsKey(pk)) {
                      courier.release();
                    }
                  });
              couriers.keySet().retainAll(held.keySet());
              held.forEach(
                  (pk, revision) ->
                      couriers.computeIfAbsent(pk, unused -> new Courier(post, pk)).held(revision));
            });
  }

  private Uni<?> listen(Service service) {
    if (couriers.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return post.calls()
        .news(service, heads.getOrDefault(service, Long.MAX_VALUE))
        .invoke(
            news -> {
              heads.put(service, news.head());
              couriers.values().forEach(courier -> courier.hear(news));
            });
  }
}
