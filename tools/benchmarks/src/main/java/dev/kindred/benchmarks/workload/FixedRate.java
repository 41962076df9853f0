package dev.kindred.benchmarks.workload;

import dev.kindred.benchmarks.harness.ClientThreads;
import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends requests by a timetable, which wrk cannot. Each is timed from the moment when it was due,
 * so a stall counts against every request that it delays.
 */
public final class FixedRate {
  private static final int CONNECTIONS = 32;

  private FixedRate() {}

  /** The 99th percentile in milliseconds, after the lead-in. */
  public static double p99(
      URI server, Scenario row, List<ScenarioRequest> requests, double perSecond, int seconds)
      throws IOException, InterruptedException {
    int untimed = (int) (perSecond * Wrk.LEAD_IN_SECONDS);
    long[] nanos = new long[untimed + (int) Math.ceil(perSecond * seconds)];
    AtomicInteger next = new AtomicInteger();
    long start = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(50);
    ClientThreads.run(
        server,
        row.headers(),
        CONNECTIONS,
        connection -> {
          for (int i = next.getAndIncrement(); i < nanos.length; i = next.getAndIncrement()) {
            long due = start + (long) (i * 1e9 / perSecond);
            while (System.nanoTime() - due < 0) {
              LockSupport.parkNanos(due - System.nanoTime());
            }
            row.exchange(connection, requests.get(i % requests.size()));
            nanos[i] = System.nanoTime() - due;
          }
        });
    long[] timed = Arrays.stream(nanos).skip(untimed).sorted().toArray();
    return timed[(int) Math.ceil(timed.length * 0.99) - 1] / 1e6;
  }
}
