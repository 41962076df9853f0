package dev.kindred.launcher;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for conditions that other processes bring about. */
final class Poll {
  private static final Duration INTERVAL = Duration.ofMillis(25);

  private Poll() {}

  /** Whether the condition came true in time. An interrupt ends the wait with a failure. */
  static boolean until(Duration limit, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > limit.toNanos()) {
        return false;
      }
      pause(INTERVAL);
    }
    return true;
  }

  /** The same for cleaning up, which has to finish whatever happens. */
  static boolean untilDespiteInterrupts(Duration limit, BooleanSupplier condition) {
    long start = System.nanoTime();
    boolean interrupted = false;
    while (!condition.getAsBoolean() && System.nanoTime() - start < limit.toNanos()) {
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(INTERVAL.toNanos());
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return condition.getAsBoolean();
  }

  static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw LaunchFailure.interrupted(e);
    }
  }
}
