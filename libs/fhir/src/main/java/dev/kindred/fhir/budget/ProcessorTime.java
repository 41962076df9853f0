package dev.kindred.fhir.budget;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import org.jspecify.annotations.Nullable;

/**
 * The time that a {@link Budget} has left, for work whose steps are slower than most. It is the
 * thread's own time, so that a busy machine refuses no more than an idle one.
 */
final class ProcessorTime {
  private static final long RESERVE_NANOS = 500_000_000;
  private static final long NANOS_PER_ALLOWED_STEP = 250;

  /** Most requests end before the clock is read at all. */
  private static final int STEPS_PER_READING = 1024;

  /** What takes longer is put down to the loading of classes and definitions, up to a total. */
  private static final long SLOWEST_STEP_NANOS = 10_000;

  private static final long MAX_NANOS_FOR_LOADING = 3_000_000_000L;

  private @Nullable ThreadMXBean threads;
  private long reserve = RESERVE_NANOS;
  private long ceiling = RESERVE_NANOS;
  private long left = RESERVE_NANOS;
  private long leftForLoading = MAX_NANOS_FOR_LOADING;
  private long unreadSteps;
  private boolean isRunning;
  private long lastReading;

  void allow(long steps) {
    reserve = Math.min(reserve, left);
    left = reserve + steps * NANOS_PER_ALLOWED_STEP;
    ceiling = left;
    // The last piece of work may have been on another thread.
    isRunning = false;
    unreadSteps = 0;
  }

  void grant(long steps) {
    left = Math.min(ceiling, left + steps * NANOS_PER_ALLOWED_STEP);
  }

  boolean isUpAfter(long steps) {
    unreadSteps += steps;
    if (unreadSteps < STEPS_PER_READING) {
      return false;
    }
    long now = read();
    if (isRunning) {
      long taken = Math.max(0, now - lastReading);
      long loading =
          Math.min(leftForLoading, Math.max(0, taken - unreadSteps * SLOWEST_STEP_NANOS));
      leftForLoading -= loading;
      left -= taken - loading;
    }
    isRunning = true;
    lastReading = now;
    unreadSteps = 0;
    return left < 0;
  }

  private long read() {
    if (threads == null) {
      threads = ManagementFactory.getThreadMXBean();
    }
    long own = threads.isCurrentThreadCpuTimeSupported() ? threads.getCurrentThreadCpuTime() : -1;
    return own < 0 ? System.nanoTime() : own;
  }
}
