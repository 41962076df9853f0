package dev.kindred.fhir.budget;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the work of expressions, since a short one can take exponential time and space. A step is
 * about the work of reading one value. For one thread at a time.
 *
 * <p>A request has one reserve. Each record in it also gets a small allowance of its own, which is
 * spent first and does not carry over, so many records cannot multiply the reserve.
 */
public final class Budget {
  /** Tells a service among how many entries of a batch the reserve is shared. */
  public static final String HEADER = "Kindred-Budget-Shares";

  private static final long RESERVE = 5_000_000;

  private final int shares;
  private final @Nullable ProcessorTime time;
  private final MemoryAllowance room = new MemoryAllowance();
  private long reserve;
  private long ceiling = Long.MAX_VALUE;
  private long steps;

  /** Counts steps alone, so its verdict is the same on any machine. */
  public Budget(long steps) {
    this(steps, 1, null);
  }

  private Budget(long steps, int shares, @Nullable ProcessorTime time) {
    this.steps = steps;
    this.reserve = steps;
    this.shares = shares;
    this.time = time;
  }

  /** For all the users' expressions that one request runs. It also bounds their time. */
  public static Budget ofRequest() {
    return shareOf(1);
  }

  /** For one of several parts of a request that succeed or fail on their own. */
  public static Budget shareOf(int parts) {
    int shares = Math.max(1, parts);
    return new Budget(RESERVE / shares, shares, new ProcessorTime());
  }

  public int shares() {
    return shares;
  }

  /** Starts a piece of work with an allowance of its own. What the last one left of its lapses. */
  public void allow(long own) {
    reserve = Math.min(reserve, steps);
    steps = reserve < 0 ? reserve : reserve + own;
    ceiling = steps;
    if (time != null) {
      time.allow(own);
    }
  }

  /** Adds steps as the work gets on, but never to more than {@link #allow} began it with. */
  public void grant(long more) {
    steps = Math.min(ceiling, steps + more);
    if (time != null) {
      time.grant(more);
    }
  }

  public boolean isSpent() {
    return steps < 0;
  }

  public void spend(long cost) {
    steps -= cost;
    if (isSpent()) {
      throw exhaust("takes too many steps");
    }
    if (time != null && time.isUpAfter(cost)) {
      throw exhaust("takes too long");
    }
  }

  /** Ends all work under this budget. */
  public TooCostly exhaust(String predicate) {
    steps = Long.MIN_VALUE / 2;
    return new TooCostly(
        shares == 1
            ? predicate
            : predicate + " for one of " + shares + " that share the bounds of a request");
  }

  /** Runs one evaluation, within which {@link #allocate} counts. It may wait for memory. */
  public <T> T withRoom(Supplier<T> evaluation) {
    return room.during(evaluation);
  }

  /** Notes memory that the evaluation holds, or is about to; a negative size gives it back. */
  public void allocate(long bytes) {
    if (!room.take(bytes)) {
      throw exhaust("needs more than " + (MemoryAllowance.MAX_BYTES >> 20) + " MiB for its values");
    }
  }
}
