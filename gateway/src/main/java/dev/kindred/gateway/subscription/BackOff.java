package dev.kindred.gateway.subscription;

import java.time.Duration;

/** When to try again after failures in a row. Times are those of {@link System#nanoTime}. */
final class BackOff {
  private static final long FIRST = Duration.ofMillis(500).toNanos();
  private static final long SHORT = Duration.ofSeconds(10).toNanos();
  private static final long LONGEST = Duration.ofMinutes(5).toNanos();

  private long wait;
  private long failingSince;
  private long until;

  /**
   * The wait doubles, but passes ten seconds only as a tenth of the outage, so that a short one
   * ends soon.
   */
  void failed(long now) {
    if (wait == 0) {
      failingSince = now;
    }
    wait =
        Math.min(
            Math.max(FIRST, 2 * wait),
            Math.min(LONGEST, Math.max(SHORT, (now - failingSince) / 10)));
    until = now + wait;
  }

  void reset() {
    wait = 0;
  }

  boolean allows(long now) {
    return wait == 0 || now - until >= 0;
  }
}
