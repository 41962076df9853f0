package dev.kindred.benchmarks.harness;

import java.time.Duration;

/** Progress, on standard error. */
public final class ProgressLog {
  private static final long START = System.nanoTime();

  private ProgressLog() {}

  public static void say(String message) {
    Duration passed = Duration.ofNanos(System.nanoTime() - START);
    System.err.printf("%d:%02d %s%n", passed.toMinutes(), passed.toSecondsPart(), message);
  }
}
