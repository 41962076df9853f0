package dev.kindred.edge;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.rest.MemoryClaim;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Startup;
import jakarta.inject.Singleton;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Bounds memory under overload: counts the requests and the body bytes in flight, and turns away at
 * once what does not fit.
 */
@Singleton
@Startup
public class Admission {
  /** Requests up to this size have room of their own, so that large ones cannot starve them. */
  private static final long SMALL = 256 << 10;

  private static final long ROOM_FOR_SMALL = 8 << 20;

  /** The entries of a Bundle can each read a record of the largest size. */
  private static final long MOST_FOR_ONE = 56 << 20;

  /** Reading, validating and storing a body takes up to this many times its size. */
  private static final int HEAP_PER_BYTE = 10;

  private final int mostRequests;
  private final long mostBytes = Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE;
  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicLong largeBytes = new AtomicLong();
  private final AtomicLong smallBytes = new AtomicLong();

  Admission(
      MeterRegistry registry,
      @ConfigProperty(name = "kindred.max-concurrent-requests", defaultValue = "1024")
          int mostRequests) {
    this.mostRequests = mostRequests;
    registry.gauge("kindred.requests.in.flight", requests);
    registry.gauge(
        "kindred.bytes.in.flight",
        this,
        admission -> (double) admission.smallBytes.get() + admission.largeBytes.get());
  }

  public Ticket ticket() {
    return new Ticket();
  }

  /** One request's share, until it is closed. */
  public final class Ticket implements MemoryClaim, AutoCloseable {
    private final int place = requests.incrementAndGet();
    private long small;
    private long large;
    private boolean closed;

    /** Refuses the request if too many came before it. */
    void admit() {
      if (place > mostRequests) {
        throw Refusal.unavailable(
            IssueType.THROTTLED,
            "The server has its limit of "
                + mostRequests
                + " requests in flight; try again shortly");
      }
    }

    @Override
    public synchronized void grow(long bytes) {
      if (closed) {
        return;
      }
      if (large + bytes > MOST_FOR_ONE) {
        throw Refusal.of(
            413,
            IssueType.TOO_COSTLY,
            "The request and the records that it reads pass the limit of "
                + (MOST_FOR_ONE >> 20)
                + " MiB; split it");
      }
      boolean isSmall = isSmall(bytes);
      // A request on its own is let through even if the budget is smaller than it.
      long most = isSmall ? ROOM_FOR_SMALL : Math.max(mostBytes, large + bytes);
      long before =
          (isSmall ? smallBytes : largeBytes)
              .getAndUpdate(total -> total + bytes > most ? total : total + bytes);
      if (before + bytes > most) {
        throw Refusal.unavailable(
            IssueType.THROTTLED,
            "The server has no memory free for a body or a reply of this size now; try again shortly");
      }
      note(bytes);
    }

    @Override
    public synchronized void overdraw(long bytes) {
      if (!closed) {
        (isSmall(bytes) ? smallBytes : largeBytes).addAndGet(bytes);
        note(bytes);
      }
    }

    private boolean isSmall(long bytes) {
      return small + large + bytes <= SMALL;
    }

    private void note(long bytes) {
      if (isSmall(bytes)) {
        small += bytes;
      } else {
        large += bytes;
      }
    }

    @Override
    public synchronized void close() {
      if (!closed) {
        closed = true;
        requests.decrementAndGet();
        smallBytes.addAndGet(-small);
        largeBytes.addAndGet(-large);
      }
    }
  }
}
