package dev.kindred.gateway.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Admission;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Copies users' definitions from fmh-service, which holds them, to the other service. */
@Singleton
public class DefinitionCopier {
  private static final Duration REPAIR_EVERY = Duration.ofSeconds(2);

  private final Service source;
  private final Service copy;
  private final Admission admission;

  /**
   * The changes that were acknowledged but not copied, and those since made up for. A gateway that
   * starts cannot know that there are none.
   */
  private final AtomicLong failures = new AtomicLong(1);

  private final AtomicLong settled = new AtomicLong();

  DefinitionCopier(Services services, Admission admission) {
    this.source = services.holdingDefinitions().forBackgroundWork();
    this.copy = services.copyingDefinitions().forBackgroundWork();
    this.admission = admission;
  }

  /**
   * Copies a change that is stored, and tells whether it could. If not, it is made up for later.
   */
  public Uni<Boolean> passOn() {
    return catchUp()
        .replaceWith(true)
        .onFailure(Refusal.class)
        .recoverWithItem(
            () -> {
              failures.incrementAndGet();
              return false;
            });
  }

  /** Runs work that a service may only do under every definition that was acknowledged. */
  public <T> Uni<T> whenSettled(Supplier<Uni<T>> work) {
    return failures.get() > settled.get() ? settle().chain(work::get) : work.get();
  }

  /** A service that is down cannot be helped, and must not stop the other. */
  private Uni<Void> settle() {
    long debt = failures.get();
    return catchUp()
        .invoke(() -> settled.accumulateAndGet(debt, Math::max))
        .onFailure()
        .recoverWithNull();
  }

  /** Ends when the copy has every change that was made before the call. */
  public Uni<Void> catchUp() {
    return Uni.createFrom()
        .deferred(
            () -> {
              Admission.Ticket ticket = admission.ticket();
              return step(ticket).eventually(ticket::close);
            })
        .chain(copied -> copied ? catchUp() : Uni.createFrom().voidItem());
  }

  /** The copy is asked first, so it can seem ahead only if the source has really gone back. */
  private Uni<Boolean> step(MemoryClaim memory) {
    return copy.fetch(ServiceRequest.get(InternalRoutes.REVISION, memory))
        .chain(
            revision ->
                source.fetch(
                    ServiceRequest.get(
                        InternalRoutes.DEFINITIONS + "?after=" + new String(revision, UTF_8),
                        memory)))
        .chain(
            changes ->
                changes.length == 0
                    ? Uni.createFrom().item(false)
                    // The copy applies changes only at the revision they follow, so twice is
                    // harmless.
                    : copy.fetch(
                            new ServiceRequest(
                                "POST",
                                InternalRoutes.DEFINITIONS,
                                Map.of("Content-Type", InternalRoutes.MEDIA_TYPE),
                                changes,
                                true,
                                memory))
                        .replaceWith(true));
  }

  void repairSoon(@Observes StartupEvent start, Vertx vertx) {
    // A service that is down is simply asked again next time.
    vertx.setTimer(
        REPAIR_EVERY.toMillis(),
        timer -> settle().subscribe().with(done -> repairSoon(start, vertx)));
  }
}
