package dev.kindred.launcher;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** Restarts a server that dies, waiting longer each time it does not stay up. */
final class Supervisor implements AutoCloseable {
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(200);
  private static final Duration FIRST_DELAY = Duration.ofMillis(500);
  private static final Duration MAX_DELAY = Duration.ofSeconds(30);
  private static final Duration STAYED_UP = Duration.ofMinutes(1);

  private final Server server;
  private final Consumer<String> notices;
  private final Thread thread;
  private volatile boolean closed;

  Supervisor(Server server, Runnable afterRestart, Consumer<String> notices) {
    this.server = server;
    this.notices = notices;
    thread = new Thread(() -> watch(afterRestart), "supervisor of " + server.name());
    thread.setDaemon(true);
    thread.start();
  }

  private void watch(Runnable afterRestart) {
    Duration delay = FIRST_DELAY;
    while (!closed) {
      try {
        long since = System.nanoTime();
        while (server.isAlive()) {
          Poll.pause(CHECK_INTERVAL);
        }
        if (System.nanoTime() - since > STAYED_UP.toNanos()) {
          delay = FIRST_DELAY;
        }
        Poll.pause(delay);
        delay = Collections.min(List.of(delay.multipliedBy(2), MAX_DELAY));
        notices.accept(server.name() + " has stopped; restarting it");
        server.restart();
        afterRestart.run();
        notices.accept(server.name() + " is back");
      } catch (LaunchFailure e) {
        if (!closed) {
          notices.accept(requireNonNull(e.getMessage()));
        }
      }
    }
  }

  /** Returns when no restart is under way or will begin. The server itself keeps running. */
  @Override
  public void close() {
    closed = true;
    thread.interrupt();
    Poll.untilDespiteInterrupts(Duration.ofMinutes(2), () -> !thread.isAlive());
  }
}
