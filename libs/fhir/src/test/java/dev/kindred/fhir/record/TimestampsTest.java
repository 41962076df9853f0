package dev.kindred.fhir.record;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TimestampsTest {
  private static final DateTimeFormatter INSTANT =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-MM-dd'T'HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 3, 6, true)
          .appendLiteral('Z')
          .toFormatter(Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final DateTimeFormatter HTTP_DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  @Test
  void anyTimeIsWrittenAsTheJdkWritesIt() {
    Random random = new Random(18);
    long first = Instant.parse("0001-01-01T00:00:00Z").getEpochSecond();
    long last = Instant.parse("9999-12-31T23:59:59Z").getEpochSecond();
    for (int round = 0; round < 20_000; round++) {
      int step = (int) Math.pow(10, random.nextInt(7));
      Instant time =
          Instant.ofEpochSecond(
              random.nextLong(first, last), 1000L * step * random.nextInt(1_000_000 / step));
      assertThat(Timestamps.instant(time)).isEqualTo(INSTANT.format(time));
      assertThat(Timestamps.httpDate(time)).isEqualTo(HTTP_DATE.format(time));
    }
  }
}
