package dev.kindred.gateway.subscription;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/**
 * Bounds the bytes of the notifications that wait for their subscribers, apart from those of
 * clients' requests. It is for one event loop.
 */
final class WaitingRoom {
  private static final int UNCOUNTED = 16 << 10;

  private final long size;
  private long taken;

  WaitingRoom(long size) {
    this.size = size;
  }

  /** Subscribers that are failing get only half, so that they cannot keep the others out. */
  <T> Uni<T> during(int bytes, boolean failing, Supplier<Uni<T>> delivery) {
    int counted = bytes <= UNCOUNTED ? 0 : bytes;
    if (counted > 0 && taken > 0 && taken + counted > (failing ? size / 2 : size)) {
      throw Refusal.unavailable(IssueType.THROTTLED, "No memory is free for this notification now");
    }
    taken += counted;
    return Uni.createFrom()
        .<T>deferred(delivery::get)
        .eventually(
            () -> {
              taken -= counted;
            });
  }
}
