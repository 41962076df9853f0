package dev.kindred.http;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** Keeps work on large bodies off the event loop, and spares small ones the change of thread. */
public final class Offload {
  private static final int MAX_EVENT_LOOP_BYTES = 32 << 10;

  /** The tree of the densest JSON takes up to this many times the memory of its text. */
  private static final int TREE_PER_BYTE = 50;

  private static final int SHARES = 1000;

  /** A third of the heap, in shares. Work waits for its part, so trees never pile up. */
  private static final Semaphore ROOM_FOR_TREES = new Semaphore(SHARES, true);

  private Offload() {}

  /** Runs work whose time grows with {@code bytes}; the result arrives on the caller's context. */
  public static <T> Uni<T> bySize(long bytes, Supplier<T> work) {
    return bytes <= MAX_EVENT_LOOP_BYTES ? Uni.createFrom().item(work) : always(work);
  }

  /** As {@link #bySize}, for work that parses that many bytes of JSON. */
  public static <T> Uni<T> parsing(long bytes, Supplier<T> work) {
    return bytes <= MAX_EVENT_LOOP_BYTES
        ? Uni.createFrom()
            .item(work)
            .onFailure(TooSlowForTheLoop.class)
            .recoverWithUni(() -> parsingAside(bytes, work))
        : parsingAside(bytes, work);
  }

  /**
   * For work under {@link #parsing} that turns out to be slow though it is small: ends it if it is
   * on an event loop, and has it start again elsewhere. It must not have changed anything yet.
   */
  public static void leaveTheLoop() {
    if (Context.isOnEventLoopThread()) {
      throw new TooSlowForTheLoop();
    }
  }

  private static final class TooSlowForTheLoop extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooSlowForTheLoop() {
      super(null, null, false, false);
    }
  }

  /** As {@link #parsing}, but never on the event loop. */
  public static <T> Uni<T> parsingAside(long bytes, Supplier<T> work) {
    return always(() -> withRoom(bytes, work));
  }

  /** Runs work that parses that many bytes, once there is room for the tree. This blocks. */
  public static <T> T withRoom(long bytes, Supplier<T> work) {
    long room = Runtime.getRuntime().maxMemory() / 3;
    int shares = (int) Math.min(SHARES, 1 + bytes * TREE_PER_BYTE * SHARES / room);
    ROOM_FOR_TREES.acquireUninterruptibly(shares);
    try {
      return work.get();
    } finally {
      ROOM_FOR_TREES.release(shares);
    }
  }

  public static <T> Uni<T> always(Supplier<T> work) {
    return Uni.createFrom()
        .emitter(
            emitter ->
                Vertx.currentContext()
                    .executeBlocking(work::get, false)
                    .onComplete(emitter::complete, emitter::fail));
  }
}
