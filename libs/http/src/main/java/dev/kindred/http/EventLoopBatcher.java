package dev.kindred.http;

import io.vertx.core.Context;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.impl.ContextInternal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Gathers what an event loop is given in one of its turns, and hands it on together. Nothing waits
 * for more: the busier the loop, the more there is in a turn.
 */
public final class EventLoopBatcher<T> {
  private final int most;
  private final Consumer<List<T>> receiver;

  @SuppressWarnings("ThreadLocalUsage") // The few gatherers live as long as the process.
  private final ThreadLocal<List<T>> gathered = ThreadLocal.withInitial(ArrayList::new);

  /** The receiver gets up to {@code most} items at a time, outside any request's context. */
  public EventLoopBatcher(int most, Consumer<List<T>> receiver) {
    this.most = most;
    this.receiver = receiver;
  }

  /** Whether {@link #add} may be called on this thread. */
  public static boolean isAtHand() {
    return Context.isOnEventLoopThread() && Vertx.currentContext() != null;
  }

  /** A promise whose listeners run in the present request's context, whoever completes it. */
  public static <R> Promise<R> promise() {
    return ContextInternal.current().promise();
  }

  public void add(T item) {
    List<T> items = gathered.get();
    items.add(item);
    if (items.size() == 1) {
      ContextInternal.current().unwrap().runOnContext(turnEnded -> handOn(items));
    }
  }

  private void handOn(List<T> items) {
    List<T> all = List.copyOf(items);
    items.clear();
    for (int from = 0; from < all.size(); from += most) {
      receiver.accept(all.subList(from, Math.min(all.size(), from + most)));
    }
  }
}
