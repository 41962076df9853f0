package dev.kindred.edge;

import java.time.Duration;

/** Whether a body keeps arriving. A trickle counts as a stall, since it holds as much. */
final class Pace {
  private static final int STRIDE = 8 << 10;
  private static final Duration LONGEST_STRIDE = Duration.ofSeconds(2);

  private long lengthThen;
  private volatile long then = System.nanoTime();

  void reached(long length) {
    if (length - lengthThen >= STRIDE) {
      lengthThen = length;
      then = System.nanoTime();
    }
  }

  boolean hasStalled() {
    return System.nanoTime() - then > LONGEST_STRIDE.toNanos();
  }
}
