package dev.kindred.fhir.validation;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The span that a date, dateTime or instant covers at its precision.
 *
 * @param end the first instant after the span; a date with no time is taken in UTC
 */
public record Moment(Instant start, Instant end, boolean hasTime) {
  static final String TIME = "([01]\\d|2[0-3]):([0-5]\\d):([0-5]\\d|60)(?:\\.(\\d{1,9}))?";

  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?!0000)(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:T"
              + TIME
              + "(Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00)))?)?)?");

  public static Optional<Moment> parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    LocalDate day;
    try {
      day = LocalDate.of(number(parts, 1), number(parts, 2), number(parts, 3));
    } catch (DateTimeException notInTheCalendar) {
      return Optional.empty();
    }
    return Optional.of(parts.group(4) == null ? ofDate(day, parts) : ofTime(day, parts));
  }

  private static Moment ofDate(LocalDate day, Matcher parts) {
    ChronoUnit precision =
        parts.group(3) != null
            ? ChronoUnit.DAYS
            : parts.group(2) != null ? ChronoUnit.MONTHS : ChronoUnit.YEARS;
    return new Moment(
        day.atStartOfDay().toInstant(ZoneOffset.UTC),
        day.plus(1, precision).atStartOfDay().toInstant(ZoneOffset.UTC),
        false);
  }

  private static Moment ofTime(LocalDate day, Matcher parts) {
    String fraction = Objects.requireNonNullElse(parts.group(7), "");
    long step = (long) Math.pow(10, 9 - fraction.length());
    Instant start =
        day.atTime(number(parts, 4), number(parts, 5), Math.min(number(parts, 6), 59))
            .toInstant(ZoneOffset.of(parts.group(8)))
            .plusNanos(fraction.isEmpty() ? 0 : Long.parseLong(fraction) * step);
    return new Moment(start, start.plusNanos(step), true);
  }

  private static int number(Matcher parts, int group) {
    String digits = parts.group(group);
    return digits == null ? 1 : Integer.parseInt(digits);
  }

  /** Beside a time, a plain date may be meant in any zone from +14:00 to -12:00. */
  public boolean isSurelyAfter(Moment other) {
    Instant earliest = !hasTime && other.hasTime ? start.minus(Duration.ofHours(14)) : start;
    Instant latest = hasTime && !other.hasTime ? other.end.plus(Duration.ofHours(12)) : other.end;
    return !earliest.isBefore(latest);
  }
}
