package dev.kindred.store.audit.trail;

import dev.kindred.api.audit.AuditEntry;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Commits the entries of many requests at once: all that arrived while the last commit was under
 * way.
 */
final class GroupCommit {
  private static final int ENOUGH_ENTRIES = 2000;

  private record Waiting(List<AuditEntry> entries, CompletableFuture<Void> committed) {}

  private final Session session;
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private boolean busy;

  GroupCommit(Session session) {
    this.session = session;
  }

  /** Yields, on the caller's context, once the entries are committed. */
  Uni<Void> add(List<AuditEntry> entries) {
    return Uni.createFrom()
        .emitter(
            emitter -> {
              Waiting own = new Waiting(entries, new CompletableFuture<>());
              Future.fromCompletionStage(own.committed(), Vertx.currentContext())
                  .onComplete(emitter::complete, emitter::fail);
              if (leads(own)) {
                commitNext();
              }
            });
  }

  private synchronized boolean leads(Waiting own) {
    waiting.add(own);
    boolean idle = !busy;
    busy = true;
    return idle;
  }

  private synchronized List<Waiting> nextGroup() {
    List<Waiting> group = new ArrayList<>();
    for (int entries = 0; entries < ENOUGH_ENTRIES && !waiting.isEmpty(); ) {
      entries += waiting.element().entries().size();
      group.add(waiting.remove());
    }
    busy = !group.isEmpty();
    return group;
  }

  private void commitNext() {
    List<Waiting> group = nextGroup();
    if (group.isEmpty()) {
      return;
    }
    Uni.createFrom()
        .deferred(
            () ->
                AuditRows.insert(
                    session, group.stream().flatMap(one -> one.entries().stream()).toList()))
        .subscribe()
        .with(
            done -> {
              commitNext();
              group.forEach(one -> one.committed().complete(null));
            },
            fault -> {
              commitNext();
              group.forEach(one -> one.committed().completeExceptionally(fault));
            });
  }
}
