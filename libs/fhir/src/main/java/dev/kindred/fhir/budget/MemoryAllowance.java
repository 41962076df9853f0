package dev.kindred.fhir.budget;

import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** The memory that one evaluation holds, together with those that it starts. */
final class MemoryAllowance {
  static final long MAX_BYTES = 32 << 20;

  private static final long SMALL = 256 << 10;

  /** Evaluations that outgrow {@link #SMALL} take turns, so that many cannot fill the heap. */
  private static final Semaphore LARGE_ONES = new Semaphore(2, true);

  private int depth;
  private long held;
  private boolean isLarge;

  <T> T during(Supplier<T> evaluation) {
    long before = held;
    depth++;
    try {
      return evaluation.get();
    } finally {
      held = before;
      if (--depth == 0 && isLarge) {
        isLarge = false;
        LARGE_ONES.release();
      }
    }
  }

  /** False if there is no room for so much. */
  boolean take(long bytes) {
    if (depth == 0) {
      return true;
    }
    held += bytes;
    if (held > MAX_BYTES) {
      return false;
    }
    if (held > SMALL && !isLarge) {
      LARGE_ONES.acquireUninterruptibly();
      isLarge = true;
    }
    return true;
  }
}
