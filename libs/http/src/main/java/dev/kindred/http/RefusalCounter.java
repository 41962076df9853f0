package dev.kindred.http;

import dev.kindred.api.access.Activity;
import dev.kindred.api.internal.RefusalCounts;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Promise;
import io.vertx.core.impl.ContextInternal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * Counts the requests that have no valid token. Anyone can send those, so any number of them takes
 * one report to the log at a time, and a fixed amount of memory.
 */
final class RefusalCounter {
  private static final int MAX_WAITING = 256;
  private static final Duration TRY_AGAIN = Duration.ofSeconds(2);

  private final RefusalLog log;
  private final Map<Activity, Long> unreported = new EnumMap<>(Activity.class);
  private final List<Promise<Void>> waiting = new ArrayList<>();
  private boolean reporting;
  private boolean failing;

  RefusalCounter(RefusalLog log) {
    this.log = log;
  }

  /** Yields once the count is committed; at once if the log is failing or many wait for it. */
  Uni<Void> add(Activity activity) {
    return Uni.createFrom()
        .emitter(
            emitter -> {
              Promise<Void> counted = EventLoopBatcher.promise();
              counted.future().onSuccess(emitter::complete);
              if (!note(activity, counted)) {
                counted.complete();
              }
            });
  }

  /** Whether the promise was taken, to be completed later. */
  private synchronized boolean note(Activity activity, Promise<Void> counted) {
    unreported.merge(activity, 1L, Long::sum);
    if (!reporting) {
      reporting = true;
      reportSoon();
    }
    return !failing && waiting.size() < MAX_WAITING && waiting.add(counted);
  }

  /** A report belongs to no one request, nor to its trace. */
  private void reportSoon() {
    ContextInternal.current().unwrap().runOnContext(turnEnded -> report());
  }

  private synchronized void report() {
    reporting = !unreported.isEmpty();
    if (!reporting) {
      return;
    }
    RefusalCounts attempts = new RefusalCounts(new EnumMap<>(unreported));
    List<Promise<Void>> included = List.copyOf(waiting);
    unreported.clear();
    waiting.clear();
    Uni.createFrom()
        .deferred(() -> log.count(attempts))
        .onItemOrFailure()
        .invoke(() -> included.forEach(Promise::complete))
        .invoke(this::succeeded)
        .onFailure()
        .recoverWithUni(() -> failed(attempts))
        .subscribe()
        .with(done -> reportSoon());
  }

  private synchronized void succeeded() {
    failing = false;
  }

  private synchronized Uni<Void> failed(RefusalCounts attempts) {
    failing = true;
    attempts.counts().forEach((activity, count) -> unreported.merge(activity, count, Long::sum));
    return AsyncLoops.pause(TRY_AGAIN);
  }
}
