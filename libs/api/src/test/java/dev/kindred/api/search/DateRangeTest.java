package dev.kindred.api.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.validation.Moment;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These values are stored in the index, so they must not drift. */
class DateRangeTest {
  private static final long SEED = 1;

  @Test
  void eachPrecisionCoversOneOfItsUnits() {
    Random random = new Random(SEED);
    for (int i = 0; i < 2000; i++) {
      OffsetDateTime time =
          Instant.ofEpochSecond(
                  random.nextLong(-62_000_000_000L, 253_000_000_000L),
                  random.nextInt(1_000_000_000))
              .atOffset(ZoneOffset.ofTotalSeconds(900 * random.nextInt(-56, 57)));
      LocalDate date = time.toLocalDate();
      OffsetDateTime day = date.atStartOfDay().atOffset(ZoneOffset.UTC);
      check(day.withDayOfYear(1), "uuuu", ChronoUnit.YEARS);
      check(day.withDayOfMonth(1), "uuuu-MM", ChronoUnit.MONTHS);
      check(day, "uuuu-MM-dd", ChronoUnit.DAYS);
      check(time, "uuuu-MM-dd'T'HH:mmXXX", ChronoUnit.MINUTES);
      check(time, "uuuu-MM-dd'T'HH:mm:ssXXX", ChronoUnit.SECONDS);
      check(time, "uuuu-MM-dd'T'HH:mm:ss.SSSXXX", ChronoUnit.MILLIS);
      check(time, "uuuu-MM-dd'T'HH:mm:ss.SSSSSSSSSXXX", ChronoUnit.MICROS);
    }
  }

  private static void check(OffsetDateTime time, String pattern, ChronoUnit unit) {
    String text = DateTimeFormatter.ofPattern(pattern, Locale.ROOT).format(time);
    OffsetDateTime start = unit.isTimeBased() ? time.truncatedTo(unit) : time;
    assertThat(DateRange.parse(text))
        .as("%s, of seed %s", text, SEED)
        .contains(
            new DateRange(
                DateRange.micros(start.toInstant()),
                DateRange.micros(start.plus(1, unit).toInstant())));
  }

  @ParameterizedTest
  @CsvSource({
    "2016-12-31T23:59:60Z, true, true",
    "2024-02-29T10:00:00+14:00, true, true",
    "2024-02-29T10:00:00+14:01, true, false",
    "2024-02-29T10:00:00 01:00, true, false",
    "2024-02-29T10:00:00, true, false",
    "2024-02-29T10:00Z, true, false",
    "2024-02-29+01:00, true, false",
    "0000, true, false",
    "2024-02-29 10:00, false, false",
    "2024-02-29T10:00:00+19:00, false, false",
    "2024-02-29T24:00:00Z, false, false",
    "2023-02-29, false, false"
  })
  void searchAllowsMoreThanARecord(String text, boolean inSearch, boolean inRecord) {
    assertThat(DateRange.parse(text).isPresent()).isEqualTo(inSearch);
    assertThat(Moment.parse(text).isPresent()).isEqualTo(inRecord);
  }
}
