package dev.kindred.api.search;

import dev.kindred.fhir.text.PartialDateTime;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * The time that a date of some precision covers, in microseconds since 1970. A date or time without
 * a zone is read in UTC.
 *
 * @param end the first microsecond after the range
 */
public record DateRange(long start, long end) {
  /** The field of a date's index value that has its end. */
  public static final String END_FIELD = Prefix.HIGH;

  /** Past the years 1 and 9999, and within what PostgreSQL's timestamps hold. */
  static final DateRange ALWAYS = new DateRange(-70_000_000_000_000_000L, 260_000_000_000_000_000L);

  public static Optional<DateRange> parse(String text) {
    return parse(text, true);
  }

  /** The range on the writer's own clock and calendar: as if the text's zone were UTC. */
  static Optional<DateRange> parseLocal(String text) {
    return parse(text, false);
  }

  /** Whether the text is only a year, a month or a day. */
  static boolean isCalendarDate(String text) {
    return PartialDateTime.parse(text).filter(PartialDateTime::isCalendarDate).isPresent();
  }

  private static Optional<DateRange> parse(String text, boolean inItsZone) {
    // An unescaped "+" in a URL arrives as a space. Straight after a date, that would be a time.
    String restored = text.contains("T") ? text.replace(' ', '+') : text;
    try {
      return PartialDateTime.parse(restored).map(date -> of(date, inItsZone));
    } catch (DateTimeException noSuchZone) {
      return Optional.empty();
    }
  }

  private static DateRange of(PartialDateTime date, boolean inItsZone) {
    ZoneOffset zone =
        inItsZone && !date.zone().isEmpty() ? ZoneOffset.of(date.zone()) : ZoneOffset.UTC;
    long start = micros(date.start().toInstant(zone));
    return new DateRange(start, Math.max(start + 1, micros(date.end().toInstant(zone))));
  }

  public static long micros(Instant instant) {
    return instant.getEpochSecond() * 1_000_000 + instant.getLong(ChronoField.MICRO_OF_SECOND);
  }

  /** The instant of a number of microseconds, kept within the times that a date can name. */
  public static Instant instant(long micros) {
    return Instant.EPOCH.plus(
        Math.max(ALWAYS.start, Math.min(ALWAYS.end, micros)), ChronoUnit.MICROS);
  }
}
