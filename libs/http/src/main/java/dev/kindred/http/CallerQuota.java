package dev.kindred.http;

import java.util.HashMap;
import java.util.Map;

/**
 * A limited amount of something, and how much of it each caller holds. A caller's share is half of
 * what the others leave, so some is always left for one who has none yet. Any value with {@code
 * equals} names a caller.
 */
public final class CallerQuota {
  private final long size;

  /** What is kept for the others while one request takes more than a share. */
  private final long reserve;

  private final Map<Object, Long> held = new HashMap<>();

  /** The sum of all holdings, each counted as far as it leaves the reserve. */
  private long counted;

  public CallerQuota(long size) {
    this.size = size;
    this.reserve = size / 8;
  }

  /** Takes the amount, if that keeps the caller within their share. */
  public synchronized boolean take(Object caller, long amount) {
    boolean fits = heldBy(caller) + amount <= (leftFor(caller) + 1) / 2;
    if (fits) {
      add(caller, amount);
    }
    return fits;
  }

  /**
   * Takes the amount for a request that has {@code soFar}, beyond the share, if the caller holds
   * little else. With nobody else there, that may pass even the whole size.
   */
  synchronized boolean takeForOne(Object caller, long soFar, long amount) {
    long besides = heldBy(caller) - soFar;
    boolean fits = besides <= reserve && besides + asCounted(soFar + amount) <= leftFor(caller);
    if (fits) {
      add(caller, amount);
    }
    return fits;
  }

  public void giveBack(Object caller, long amount) {
    add(caller, -amount);
  }

  /** Takes the amount whatever is left. */
  synchronized void add(Object caller, long amount) {
    long before = heldBy(caller);
    counted += asCounted(before + amount) - asCounted(before);
    if (before + amount == 0) {
      held.remove(caller);
    } else {
      held.put(caller, before + amount);
    }
  }

  synchronized long heldBy(Object caller) {
    return held.getOrDefault(caller, 0L);
  }

  synchronized long total() {
    return held.values().stream().mapToLong(Long::longValue).sum();
  }

  private long leftFor(Object caller) {
    return size - counted + asCounted(heldBy(caller));
  }

  private long asCounted(long amount) {
    return Math.min(amount, size - reserve);
  }
}
