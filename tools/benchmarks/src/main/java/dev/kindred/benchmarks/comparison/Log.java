package dev.kindred.benchmarks.comparison;

import java.time.Duration;

/** Progress, on standard error. */
final class Log {
  private static final long START = System.nanoTime();

  private Log() {}

  static void say(String message) {
    Duration passed = Duration.ofNanos(System.nanoTime() - START);
    System.err.printf("%d:%02d %s%n", passed.toMinutes(), passed.toSecondsPart(), message);
  }
}
