package dev.kindred.fhir.record;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IdSourceTest {
  @Test
  void idsAreVersion7AndRiseEvenWhileTheClockStands() {
    IdSource source =
        new IdSource(
            Clock.fixed(Instant.parse("2024-01-01T00:00:00Z"), ZoneOffset.UTC), new Random(1));
    List<String> ids = Stream.generate(source::next).limit(10_000).toList();
    assertThat(ids)
        .isSorted()
        .doesNotHaveDuplicates()
        .allMatch(id -> UUID.fromString(id).version() == 7 && UUID.fromString(id).variant() == 2);
  }
}
