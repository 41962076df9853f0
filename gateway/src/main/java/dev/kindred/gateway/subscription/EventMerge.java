package dev.kindred.gateway.subscription;

import dev.kindred.api.internal.FoundEvents;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The events of both services in one order, in which a write comes after any that was acknowledged
 * before it began.
 *
 * @param places how far each service's log is covered
 * @param more whether further events may be there already
 */
record EventMerge(List<LogEvent> events, List<LogPlace> places, boolean more) {
  private record Timed(Instant time, LogEvent event) {}

  /**
   * Takes no event beyond any service's horizon, as an earlier one may be yet to be found there.
   */
  static EventMerge of(List<FoundEvents> parts) {
    Instant horizon =
        parts.stream().map(FoundEvents::horizon).min(Comparator.naturalOrder()).orElseThrow();
    List<Timed> taken = new ArrayList<>();
    List<LogPlace> places = new ArrayList<>();
    boolean more = false;
    for (FoundEvents part : parts) {
      LogPlace place = part.reached();
      Instant time = Instant.EPOCH;
      for (LogEvent event : part.events()) {
        // A log keeps its own order.
        time = event.happened().isAfter(time) ? event.happened() : time;
        if (time.isAfter(horizon)) {
          place = new LogPlace(place.mark(), event.seq() - 1);
          break;
        }
        taken.add(new Timed(time, event));
      }
      places.add(place);
      more |= part.more() || !place.equals(part.reached());
    }
    return new EventMerge(
        taken.stream().sorted(Comparator.comparing(Timed::time)).map(Timed::event).toList(),
        places,
        more);
  }
}
