package dev.kindred.http;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.Supplier;

/** Loops and waits that keep to the caller's Vert.x context, and do not grow the stack. */
public final class AsyncLoops {
  private AsyncLoops() {}

  /** Runs a step again for as long as it yields true. */
  public static Uni<Void> whilst(Supplier<Uni<Boolean>> step) {
    return Uni.createFrom()
        .<Boolean>deferred(step::get)
        .repeat()
        .whilst(again -> again)
        .onItem()
        .ignoreAsUni();
  }

  public static Uni<Void> pause(Duration time) {
    return Uni.createFrom()
        .emitter(
            emitter ->
                Vertx.currentContext()
                    .owner()
                    .setTimer(time.toMillis(), timer -> emitter.complete(null)));
  }
}
