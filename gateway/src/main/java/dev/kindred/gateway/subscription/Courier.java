package dev.kindred.gateway.subscription;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.internal.Backlog;
import dev.kindred.api.internal.LogNews;
import dev.kindred.api.internal.Progress;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.subscription.Content;
import dev.kindred.api.subscription.DeliveryError;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.Notification;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.api.subscription.SubscriptionStatus;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Admission;
import dev.kindred.http.FaultMapper;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Delivers for one subscription, one step at a time: it finds new events, has them numbered, and
 * posts the next notification. All that it knows is stored in fmh-service, so after any fault it
 * starts again from there, as another gateway would. It runs on the event loop of {@link
 * Deliveries}.
 */
final class Courier {
  private static final Logger LOG = Logger.getLogger(Courier.class);

  /** A new tie to a patient is not in that patient's log, and a mandate expires. */
  private static final long LOOK_ANYWAY = Duration.ofMinutes(1).toNanos();

  private static final long AFTER_A_FAULT = Duration.ofSeconds(1).toNanos();

  /** Later changes wait in the log, which costs no room. */
  private static final int MAX_UNDELIVERED = 100_000;

  /** What all couriers of a gateway share. */
  record Post(
      UUID gateway,
      EventCalls calls,
      AllowedEndpoints endpoints,
      RestHook hook,
      Admission admission,
      Turns turns,
      WaitingRoom room) {}

  private record Signed(
      Notification notification,
      URI endpoint,
      List<Map.Entry<String, String>> headers,
      byte[] body) {}

  private final Post post;
  private final long pk;
  private final BackOff subscriber = new BackOff();
  private final BackOff creator = new BackOff();

  private long revision;
  private boolean released;
  private boolean running;
  private boolean changed = true;
  private @Nullable Backlog backlog;

  /** These may be ahead of the stored ones, by changes that were no events. */
  private List<LogPlace> places = List.of();

  private @Nullable Set<Integer> families;
  private long storedAt;
  private long sentAt = System.nanoTime();
  private long resumeAt = sentAt;

  Courier(Post post, long pk) {
    this.post = post;
    this.pk = pk;
  }

  void held(long atRevision) {
    if (atRevision > revision) {
      revision = atRevision;
      subscriber.reset();
      creator.reset();
    }
  }

  void release() {
    released = true;
  }

  void hear(LogNews news) {
    Set<Integer> theirs = news.families();
    // A step that is under way may bring other families.
    Set<Integer> own = running ? null : families;
    if (theirs == null) {
      changed = true;
    } else {
      changed |= own == null ? !theirs.isEmpty() : own.stream().anyMatch(theirs::contains);
    }
  }

  /** Takes the next step, if one is due and none is under way. */
  void poke() {
    long now = System.nanoTime();
    Backlog known = backlog;
    if (running
        || released
        || now - resumeAt < 0
        || !creator.allows(now)
        || (known != null
            && isCurrent(known, now)
            && !(changed && hasRoom(known))
            && due(known, now) == null)) {
      return;
    }
    running = true;
    Admission.Ticket ticket = post.admission().ticket();
    post.turns()
        .take(() -> prepare(ticket))
        .eventually(ticket::close)
        .chain(signed -> signed.map(this::send).orElseGet(() -> Uni.createFrom().item(false)))
        .onFailure()
        .recoverWithUni(this::recover)
        .subscribe()
        .with(
            sent -> {
              running = false;
              if (sent) {
                poke();
              }
            });
  }

  private boolean isCurrent(Backlog known, long now) {
    return known.subscription().revision() >= revision && now - storedAt < LOOK_ANYWAY;
  }

  private static boolean hasRoom(Backlog known) {
    return known.subscription().counted() - known.subscription().delivered() < MAX_UNDELIVERED;
  }

  private Notification.@Nullable Type due(Backlog known, long now) {
    Subscription subscription = known.subscription();
    if (subscription.status() == SubscriptionStatus.OFF || !subscriber.allows(now)) {
      return null;
    }
    if (!known.greeted()) {
      return Notification.Type.HANDSHAKE;
    }
    if (!known.events().isEmpty()) {
      return Notification.Type.EVENT_NOTIFICATION;
    }
    return subscription
            .terms()
            .heartbeat()
            .filter(period -> now - sentAt >= period.toNanos())
            .isPresent()
        ? Notification.Type.HEARTBEAT
        : null;
  }

  /** All of a step but the wait for the subscriber. */
  private Uni<Optional<Signed>> prepare(MemoryClaim memory) {
    Backlog known = backlog;
    if (known == null || known.subscription().revision() < revision) {
      changed = true;
      return store(null).chain(() -> prepare(memory));
    }
    long now = System.nanoTime();
    if (known.subscription().status() == SubscriptionStatus.OFF) {
      storedAt = now;
      changed = false;
      return Uni.createFrom().item(Optional.empty());
    }
    boolean isOld = !isCurrent(known, now);
    if (isOld && !hasRoom(known)) {
      return store(null).chain(() -> prepare(memory));
    }
    // A heartbeat says that nothing is missing, and an empty payload has no other check of the
    // creator's rights.
    boolean looks =
        hasRoom(known)
            && (changed
                || isOld
                || known.events().isEmpty()
                || known.subscription().terms().content() == Content.EMPTY);
    return post.calls()
        .creator(known, memory)
        .chain(
            reader ->
                (looks ? collect(known, reader, isOld) : Uni.createFrom().item(known))
                    .chain(numbered -> compose(numbered, reader)))
        .invoke(creator::reset);
  }

  private Uni<Backlog> collect(Backlog known, EventCalls.Reader reader, boolean storesAnyway) {
    changed = false;
    return post.calls()
        .find(known.subscription().terms().filter(), places, reader)
        .chain(
            parts -> {
              EventMerge merged = EventMerge.of(parts);
              families =
                  parts.stream().anyMatch(part -> part.families() == null)
                      ? null
                      : parts.stream()
                          .flatMap(part -> requireNonNull(part.families()).stream())
                          .collect(Collectors.toSet());
              changed |= merged.more();
              places = merged.places();
              return merged.events().isEmpty() && !storesAnyway
                  ? Uni.createFrom().item(known)
                  : store(step(known, merged.events()));
            });
  }

  private Uni<Optional<Signed>> compose(Backlog known, EventCalls.Reader reader) {
    Notification.Type type = released ? null : due(known, System.nanoTime());
    if (type == null) {
      return Uni.createFrom().item(Optional.empty());
    }
    Subscription subscription = known.subscription();
    SubscriptionTerms terms = subscription.terms();
    URI endpoint = post.endpoints().require(terms, terms.release());
    Uni<List<Notification.Event>> shown =
        type == Notification.Type.EVENT_NOTIFICATION
            ? post.calls().show(known, terms.content(), terms.base(), terms.release(), reader)
            : Uni.createFrom().item(List.of());
    return shown
        .map(
            events ->
                new Notification(
                    subscription,
                    type,
                    subscription.delivered() + events.size(),
                    terms.content(),
                    events))
        .chain(notification -> Offload.always(() -> Optional.of(sign(notification, endpoint))));
  }

  private static Signed sign(Notification notification, URI endpoint) {
    SubscriptionTerms terms = notification.subscription().terms();
    Instant now = Instant.now();
    byte[] json = notification.bundle(terms.base(), terms.release(), now).bytes();
    FhirReply body = terms.format().render(FhirReply.of(200, json));
    List<Map.Entry<String, String>> headers = new ArrayList<>(terms.headers());
    headers.addAll(body.headers().entrySet());
    headers.addAll(terms.key().sign(UUID.randomUUID().toString(), now, body.body()).entrySet());
    return new Signed(notification, endpoint, headers, body.body());
  }

  /** Whether the subscriber took it. */
  private Uni<Boolean> send(Signed signed) {
    Notification notification = signed.notification();
    SubscriptionTerms terms = notification.subscription().terms();
    Subscription before = notification.subscription();
    return post.room()
        .during(
            signed.body().length,
            before.status() == SubscriptionStatus.ERROR,
            () ->
                post.hook()
                    .post(signed.endpoint(), signed.headers(), signed.body(), terms.timeout()))
        .chain(
            error -> {
              if (error.isPresent()) {
                subscriber.failed(System.nanoTime());
                return report(before, SubscriptionStatus.ERROR, error.get(), before.places(), null)
                    .replaceWith(false);
              }
              subscriber.reset();
              sentAt = System.nanoTime();
              Progress.Step taken =
                  new Progress.Step(
                      before.revision(),
                      before.counted(),
                      List.of(),
                      before.places(),
                      notification.count(),
                      SubscriptionStatus.ACTIVE,
                      null,
                      notification.type() == Notification.Type.HANDSHAKE ? true : null);
              return post.turns().take(() -> store(taken)).replaceWith(true);
            });
  }

  private Uni<Backlog> report(
      Subscription before,
      SubscriptionStatus status,
      DeliveryError error,
      List<LogPlace> reached,
      @Nullable Boolean greeted) {
    if (!before.error().equals(Optional.of(error))) {
      LOG.warnf(
          "%s has the status %s: %s",
          before.reference(),
          status.code(),
          error.code().isEmpty() ? "see its $status" : error.text());
    }
    return post.turns()
        .take(
            () ->
                store(
                    new Progress.Step(
                        before.revision(),
                        before.counted(),
                        List.of(),
                        reached,
                        reached.isEmpty() ? before.counted() : before.delivered(),
                        status,
                        error.encode(),
                        greeted)));
  }

  /** A refusal that will last is the subscription's error. Any other fault passes by itself. */
  private Uni<Boolean> recover(Throwable fault) {
    Backlog known = backlog;
    Uni<?> reported = Uni.createFrom().voidItem();
    if (!(fault instanceof Refusal refusal)) {
      // For its entry in the log.
      FaultMapper.reply(fault);
    } else if (known != null && lasts(refusal, known)) {
      creator.failed(System.nanoTime());
      boolean restored = refusal.status() == 410;
      String text =
          refusal.status() == 401
              ? "It was made while the server took no tokens; delete it, and make it anew"
              : refusal.issues().get(0).text();
      reported =
          report(
              known.subscription(),
              restored ? SubscriptionStatus.OFF : SubscriptionStatus.ERROR,
              new DeliveryError("", text),
              restored ? List.of() : known.subscription().places(),
              false);
    }
    return reported
        .onItemOrFailure()
        .transform(
            (done, unreported) -> {
              backlog = null;
              resumeAt = System.nanoTime() + AFTER_A_FAULT;
              return false;
            });
  }

  /** A failover may have lost only the places that were ahead of the stored ones. */
  private boolean lasts(Refusal refusal, Backlog known) {
    return refusal.status() < 500
        && refusal.status() != 409
        && (refusal.status() != 410 || places.equals(known.subscription().places()));
  }

  private Progress.Step step(Backlog known, List<LogEvent> found) {
    Subscription now = known.subscription();
    return new Progress.Step(
        now.revision(),
        now.counted(),
        found,
        places,
        now.delivered(),
        now.status(),
        now.error().map(DeliveryError::encode).orElse(null),
        null);
  }

  private Uni<Backlog> store(Progress.@Nullable Step step) {
    return post.calls()
        .advance(new Progress(pk, post.gateway(), step))
        .invoke(
            stored -> {
              backlog = stored;
              if (step == null) {
                places = stored.subscription().places();
              }
              if (places.equals(stored.subscription().places())) {
                storedAt = System.nanoTime();
              }
              revision = stored.subscription().revision();
            });
  }
}
