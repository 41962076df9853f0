package dev.kindred.http;

import dev.kindred.api.access.Grant;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Startup;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Bounds memory under overload: counts the requests and the body bytes in flight for each caller,
 * and turns away at once what does not fit the caller's {@linkplain CallerQuota share}.
 */
@Singleton
@Startup
public class Admission {
  /** Requests up to this size have room of their own, so that large ones cannot starve them. */
  private static final long SMALL = 256 << 10;

  private static final long ROOM_FOR_SMALL = 8 << 20;

  /** The entries of a Bundle can each read a record of the largest size. */
  private static final long MAX_FOR_ONE = 56 << 20;

  /** Reading, validating and storing a body takes up to this many times its size. */
  private static final int HEAP_PER_BYTE = 10;

  /**
   * A body that is still arriving.
   *
   * @param giveWay ends its request, from any thread, and lets go of its bytes
   */
  record Incoming(UploadRate pace, Runnable giveWay) {}

  private final int mostRequests;
  private final AtomicInteger tickets = new AtomicInteger();
  private final CallerQuota places;
  private final CallerQuota smallBytes = new CallerQuota(ROOM_FOR_SMALL);
  private final CallerQuota largeBytes =
      new CallerQuota(Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE);
  private final Map<Ticket, Incoming> incoming = new HashMap<>();

  /** Guards {@link #incoming} and every ticket, since one request may end another. */
  private final Object lock = new Object();

  Admission(
      MeterRegistry registry,
      @ConfigProperty(name = "kindred.max-concurrent-requests", defaultValue = "1024")
          int mostRequests) {
    this.mostRequests = mostRequests;
    this.places = new CallerQuota(mostRequests);
    registry.gauge("kindred.requests.in.flight", tickets);
    registry.gauge(
        "kindred.bytes.in.flight",
        this,
        admission -> (double) admission.smallBytes.total() + admission.largeBytes.total());
  }

  /** A ticket for Kindred's own work, or for a request whose caller is not known yet. */
  public Ticket ticket() {
    return new Ticket();
  }

  /** A ticket for a step of a request that has been admitted. */
  public Ticket ticket(Grant grant) {
    Ticket ticket = new Ticket();
    grant.caller().ifPresent(name -> ticket.caller = name);
    return ticket;
  }

  /** One request's share, until it is closed. */
  public final class Ticket implements MemoryClaim, AutoCloseable {
    /** A request whose caller is not known is a caller of its own. */
    private Object caller = this;

    private boolean placed;
    private boolean announcedLarge;
    private long small;
    private long large;
    private boolean closed;

    private Ticket() {
      tickets.incrementAndGet();
    }

    /** Refuses the request if too many came before it. It must not have claimed any bytes yet. */
    void admit(Grant grant) {
      synchronized (lock) {
        grant.caller().ifPresent(name -> caller = name);
        placed = makingRoom(places, 1, () -> places.take(caller, 1));
        if (!placed) {
          throw Refusal.unavailable(
              IssueType.THROTTLED,
              "The server has its limit of "
                  + mostRequests
                  + " requests in flight, or this caller's share of them; try again shortly");
        }
      }
    }

    /** Notes that a body begins to arrive. The length that it announces claims nothing. */
    void awaits(Incoming body, long announced) {
      synchronized (lock) {
        announcedLarge = announced > SMALL;
        incoming.put(this, body);
      }
    }

    /**
     * As {@link #grow}, for a part of that body. A refusal frees all its parts in the same step, so
     * that of several bodies which outgrow the room together, one goes on.
     */
    void growBody(long bytes) {
      synchronized (lock) {
        try {
          grow(bytes);
        } catch (Refusal refusal) {
          freeBytes();
          throw refusal;
        }
      }
    }

    void awaitsNoMore() {
      synchronized (lock) {
        incoming.remove(this);
      }
    }

    @Override
    public void grow(long bytes) {
      synchronized (lock) {
        if (closed || bytes == 0) {
          return;
        }
        if (large + bytes > MAX_FOR_ONE) {
          throw Refusal.of(
              413,
              IssueType.TOO_COSTLY,
              "The request and the records that it reads pass the limit of "
                  + (MAX_FOR_ONE >> 20)
                  + " MiB; split it");
        }
        if (isSmall(bytes) && smallBytes.take(caller, bytes)) {
          small += bytes;
        } else if (makingRoom(largeBytes, bytes, () -> takeLarge(bytes))) {
          large += bytes;
        } else {
          throw Refusal.unavailable(
              IssueType.THROTTLED,
              "The server has no memory free for a body or a reply of this size from this caller now; try again shortly");
        }
      }
    }

    private boolean takeLarge(long bytes) {
      return largeBytes.take(caller, bytes) || largeBytes.takeForOne(caller, large, bytes);
    }

    /** Tries to take something, and again once the bodies that have stalled have given way. */
    private boolean makingRoom(CallerQuota room, long wanted, BooleanSupplier take) {
      if (take.getAsBoolean()) {
        return true;
      }
      List<Map.Entry<Ticket, Incoming>> stalled =
          incoming.entrySet().stream()
              .filter(
                  other ->
                      other.getValue().pace().hasStalled()
                          && outranks(other.getKey(), room, wanted))
              .map(other -> Map.entry(other.getKey(), other.getValue()))
              .toList();
      for (Map.Entry<Ticket, Incoming> other : stalled) {
        other.getKey().freeAll();
        other.getValue().giveWay().run();
      }
      return !stalled.isEmpty() && take.getAsBoolean();
    }

    /** To ask for much is no way to end the slow request of a caller who holds less. */
    private boolean outranks(Ticket other, CallerQuota room, long wanted) {
      return !other.equals(this)
          && (other.caller.equals(caller)
              || other.caller instanceof Ticket
              || room.heldBy(other.caller) >= room.heldBy(caller) + wanted);
    }

    @Override
    public void overdraw(long bytes) {
      synchronized (lock) {
        if (closed) {
          return;
        }
        if (isSmall(bytes)) {
          smallBytes.add(caller, bytes);
          small += bytes;
        } else {
          largeBytes.add(caller, bytes);
          large += bytes;
        }
      }
    }

    private boolean isSmall(long bytes) {
      return !announcedLarge && small + large + bytes <= SMALL;
    }

    private void freeBytes() {
      smallBytes.giveBack(caller, small);
      largeBytes.giveBack(caller, large);
      small = 0;
      large = 0;
    }

    private void freeAll() {
      freeBytes();
      places.giveBack(caller, placed ? 1 : 0);
      placed = false;
      incoming.remove(this);
    }

    @Override
    public void close() {
      synchronized (lock) {
        if (!closed) {
          closed = true;
          tickets.decrementAndGet();
          freeAll();
        }
      }
    }
  }
}
