package dev.kindred.gateway.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.api.internal.FoundEvents;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EventMergeTest {
  private static final List<StoredType> OF_SERVICE = List.of(StoredType.LIST, StoredType.PATIENT);

  /**
   * One client writes to either service, one write each second, while each is read at its own times
   * and in pages.
   */
  @Test
  void writesInTurnComeInTheirOrderAndEachOnce() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      List<LogEvent> written = new ArrayList<>();
      int[] heads = new int[2];
      for (int second = 1; second <= 40; second++) {
        int service = random.nextInt(2);
        written.add(
            new LogEvent(++heads[service], OF_SERVICE.get(service), Instant.ofEpochSecond(second)));
      }
      List<LogEvent> merged = new ArrayList<>();
      List<LogPlace> places = List.of(new LogPlace(0, 0), new LogPlace(0, 0));
      boolean more = true;
      for (int now = 0; more || now < 60; now += 4) {
        List<FoundEvents> parts = new ArrayList<>();
        for (int service = 0; service < 2; service++) {
          parts.add(
              find(
                  written,
                  OF_SERVICE.get(service),
                  places.get(service).seq(),
                  now + random.nextInt(4),
                  random));
        }
        EventMerge merge = EventMerge.of(parts);
        merged.addAll(merge.events());
        places = merge.places();
        more = merge.more();
      }

      assertThat(merged).as("seed %s", seed).isEqualTo(written);
    }
  }

  private static FoundEvents find(
      List<LogEvent> written, StoredType type, long after, int now, Random random) {
    int snapshot = now + random.nextInt(3);
    List<LogEvent> visible =
        written.stream()
            .filter(
                event ->
                    event.type() == type
                        && event.seq() > after
                        && event.happened().getEpochSecond() <= snapshot)
            .toList();
    List<LogEvent> page = visible.stream().limit(1 + random.nextInt(3)).toList();
    boolean more = page.size() < visible.size();
    long horizon =
        more ? Math.min(now, page.get(page.size() - 1).happened().getEpochSecond()) : now;
    return new FoundEvents(
        page, new LogPlace(0, after + page.size()), more, Instant.ofEpochSecond(horizon), null);
  }
}
