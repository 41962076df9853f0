package dev.kindred.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SupervisorTest {
  /** A server that is down, and whose first restart fails. */
  private static final class Stubborn implements Server {
    private final AtomicInteger restarts = new AtomicInteger();

    @Override
    public String name() {
      return "gateway";
    }

    @Override
    public boolean isAlive() {
      return restarts.get() > 1;
    }

    @Override
    public void restart() {
      if (restarts.incrementAndGet() == 1) {
        throw new LaunchFailure("gateway ended with status 1");
      }
    }
  }

  @Test
  void failedRestartIsReportedAndTriedAgain() {
    List<String> events = new CopyOnWriteArrayList<>();
    Supervisor supervisor =
        new Supervisor(new Stubborn(), () -> events.add("new pid"), events::add);
    await().until(() -> events.contains("gateway is back"));
    supervisor.close();
    assertThat(events)
        .containsExactly(
            "gateway has stopped; restarting it",
            "gateway ended with status 1",
            "gateway has stopped; restarting it",
            "new pid",
            "gateway is back");
  }
}
