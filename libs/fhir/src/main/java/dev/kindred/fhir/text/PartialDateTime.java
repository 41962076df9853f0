package dev.kindred.fhir.text;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The span that a date or time covers at its precision, on its writer's own clock. The syntax is
 * the widest that FHIR has, that of a search; each user narrows it.
 *
 * @param end the first moment after the span
 * @param precision from years to seconds, which may have a fraction
 * @param zone as written and unchecked, or empty
 */
public record PartialDateTime(
    LocalDateTime start, LocalDateTime end, ChronoUnit precision, String zone) {
  private static final Pattern SYNTAX =
      Pattern.compile(
          "(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:T(\\d\\d):(\\d\\d)(?::(\\d\\d)(?:\\.(\\d{1,9}))?)?)?)?)?(Z|[-+]\\d\\d:\\d\\d|)");

  public static Optional<PartialDateTime> parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    try {
      return parts.matches() ? Optional.of(of(parts)) : Optional.empty();
    } catch (DateTimeException notInTheCalendar) {
      return Optional.empty();
    }
  }

  private static PartialDateTime of(Matcher parts) {
    int second = number(parts, 6, 0);
    int step = (int) Math.pow(10, 9 - (parts.end(7) - parts.start(7)));
    // FHIR allows a leap second, which Java's clock lacks.
    LocalDateTime start =
        LocalDateTime.of(
            number(parts, 1, 1),
            number(parts, 2, 1),
            number(parts, 3, 1),
            number(parts, 4, 0),
            number(parts, 5, 0),
            second == 60 ? 59 : second,
            number(parts, 7, 0) * step);
    ChronoUnit precision = precision(parts);
    LocalDateTime end =
        precision == ChronoUnit.SECONDS ? start.plusNanos(step) : start.plus(1, precision);
    return new PartialDateTime(start, end, precision, parts.group(8));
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
    String digits = parts.group(group);
    return digits == null ? absent : Integer.parseInt(digits);
  }

  public boolean hasTime() {
    return precision.isTimeBased();
  }

  /** Whether it is only a year, a month or a day. */
  public boolean isCalendarDate() {
    return !hasTime() && zone.isEmpty();
  }
}
