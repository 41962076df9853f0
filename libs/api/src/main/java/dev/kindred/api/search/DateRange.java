package dev.kindred.api.search;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The time that a date of some precision covers, in microseconds since 1970. A date or time without
 * a zone is read in UTC.
 *
 * @param end the first microsecond after the range
 */
public record DateRange(long start, long end) {
  /** The fields of a date's index value. */
  public static final String START_FIELD = Prefix.LOW;

  public static final String END_FIELD = Prefix.HIGH;

  /** Past the years 1 and 9999, and within what PostgreSQL's timestamps hold. */
  static final DateRange ALWAYS = new DateRange(-70_000_000_000_000_000L, 260_000_000_000_000_000L);

  // An unescaped "+" in a URL arrives as a space. Straight after a date, that would be a time.
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:T(\\d\\d):(\\d\\d)(?::(\\d\\d)(?:\\.(\\d{1,9}))?)?)?)?)?(Z|[-+ ]\\d\\d:\\d\\d)?");

  public static Optional<DateRange> parse(String text) {
    return parse(text, true);
  }

  /** The range on the writer's own clock and calendar: as if the text's zone were UTC. */
  static Optional<DateRange> parseLocal(String text) {
    return parse(text, false);
  }

  /** Whether the text is only a year, a month or a day. */
  static boolean isCalendarDate(String text) {
    Matcher parts = DATE.matcher(text);
    return parts.matches() && parts.group(4) == null && parts.group(8) == null;
  }

  private static Optional<DateRange> parse(String text, boolean inItsZone) {
    Matcher parts = DATE.matcher(text);
    try {
      return parts.matches() && (parts.group(4) != null || !text.contains(" "))
          ? Optional.of(of(parts, inItsZone))
          : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static DateRange of(Matcher parts, boolean inItsZone) {
    ZoneOffset zone =
        parts.group(8) == null || !inItsZone
            ? ZoneOffset.UTC
            : ZoneOffset.of(parts.group(8).replace(' ', '+'));
    int second = number(parts, 6, 0);
    // FHIR allows a leap second, which Java's clock lacks.
    OffsetDateTime start =
        OffsetDateTime.of(
            number(parts, 1, 1),
            number(parts, 2, 1),
            number(parts, 3, 1),
            number(parts, 4, 0),
            number(parts, 5, 0),
            second == 60 ? 59 : second,
            0,
            zone);
    String fraction = parts.group(7);
    if (fraction != null) {
      long first = micros(start.toInstant()) + Long.parseLong((fraction + "00000").substring(0, 6));
      return new DateRange(first, first + (long) Math.pow(10, Math.max(0, 6 - fraction.length())));
    }
    return new DateRange(
        micros(start.toInstant()), micros(start.plus(1, precision(parts)).toInstant()));
  }

  private static ChronoUnit precision(Matcher parts) {
    if (parts.group(4) != null) {
      return parts.group(6) != null ? ChronoUnit.SECONDS : ChronoUnit.MINUTES;
    }
    if (parts.group(3) != null) {
      return ChronoUnit.DAYS;
    }
    return parts.group(2) != null ? ChronoUnit.MONTHS : ChronoUnit.YEARS;
  }

  private static int number(Matcher parts, int group, int absent) {
    return parts.group(group) == null ? absent : Integer.parseInt(parts.group(group));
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
