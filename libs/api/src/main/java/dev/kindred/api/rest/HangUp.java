package dev.kindred.api.rest;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;

/** The signal that a client has gone, on which the reads for it stop. Writes never heed it. */
public final class HangUp {

  /** The status in logs and metrics, as nginx has it. No client ever sees it. */
  public static final int STATUS = 499;

  /** For work that goes on whatever its client does. */
  public static final HangUp NEVER = new HangUp(false);

  private final boolean possible;
  private final List<Runnable> watchers = new ArrayList<>();
  private volatile boolean happened;

  public HangUp() {
    this(true);
  }

  private HangUp(boolean possible) {
    this.possible = possible;
  }

  /** What a read fails with when it stops. */
  public static Refusal refusal() {
    return Refusal.of(STATUS, IssueType.INCOMPLETE, "The client hung up before the reply");
  }

  public void happen() {
    List<Runnable> due;
    synchronized (this) {
      happened = possible;
      due = List.copyOf(watchers);
      watchers.clear();
    }
    due.forEach(Runnable::run);
  }

  public boolean hasHappened() {
    return happened;
  }

  /** Has {@code stop} run when the client goes, or now if it has gone. The result undoes that. */
  public Runnable watch(Runnable stop) {
    if (!possible) {
      return () -> {};
    }
    synchronized (this) {
      if (!happened) {
        watchers.add(stop);
        return () -> forget(stop);
      }
    }
    stop.run();
    return () -> {};
  }

  private synchronized void forget(Runnable stop) {
    watchers.remove(stop);
  }
}
