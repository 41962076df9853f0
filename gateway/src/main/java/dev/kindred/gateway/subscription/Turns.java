package dev.kindred.gateway.subscription;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Supplier;

/**
 * Lets only some pieces of work run at once, in the order of their coming. It is for one event
 * loop.
 */
final class Turns {
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private int free;

  Turns(int atOnce) {
    free = atOnce;
  }

  <T> Uni<T> take(Supplier<Uni<T>> work) {
    return Uni.createFrom()
        .<Boolean>emitter(
            emitter -> {
              if (free > 0) {
                free--;
                emitter.complete(true);
              } else {
                waiting.add(() -> emitter.complete(true));
              }
            })
        .chain(turn -> work.get())
        .eventually(this::passOn);
  }

  private void passOn() {
    Runnable next = waiting.poll();
    if (next == null) {
      free++;
    } else {
      Vertx.currentContext().runOnContext(unused -> next.run());
    }
  }
}
