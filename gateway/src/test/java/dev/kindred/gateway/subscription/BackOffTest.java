package dev.kindred.gateway.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BackOffTest {
  @Test
  void theWaitDoublesToTenSecondsAndThenGrowsWithTheOutage() {
    BackOff backOff = new BackOff();
    long tick = Duration.ofMillis(100).toNanos();
    List<Long> waits = new ArrayList<>();
    long failed = 0;
    backOff.failed(failed);
    for (long now = 0; now < Duration.ofHours(2).toNanos(); now += tick) {
      if (backOff.allows(now)) {
        waits.add(Duration.ofNanos(now - failed).toMillis());
        failed = now;
        backOff.failed(now);
      }
    }

    assertThat(waits)
        .startsWith(500L, 1000L, 2000L, 4000L, 8000L, 10_000L, 10_000L)
        .isSorted()
        .endsWith(300_000L, 300_000L);
    backOff.reset();
    assertThat(backOff.allows(failed)).isTrue();
  }
}
