package dev.kindred.http;

import java.time.Duration;

/** Whether a body keeps arriving. A trickle counts as a stall, since it holds as much. */
final class UploadRate {
  private static final int STRIDE = 8 << 10;
  private static final Duration MAX_STRIDE = Duration.ofSeconds(2);

  private long lengthThen;
  private volatile long then = System.nanoTime();

  void reached(long length) {
    if (length - lengthThen >= STRIDE) {
      lengthThen = length;
      then = System.nanoTime();
    }
  }

  boolean hasStalled() {
    return System.nanoTime() - then > MAX_STRIDE.toNanos();
  }
}
