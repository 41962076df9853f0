package dev.kindred.fhir.validation;

import dev.kindred.fhir.text.PartialDateTime;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The span that a date, dateTime or instant covers at its precision.
 *
 * @param end the first instant after the span; a date with no time is taken in UTC
 */
public record Moment(Instant start, Instant end, boolean hasTime) {
  private static final Pattern ZONE = Pattern.compile("Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00)");

  public static Optional<Moment> parse(String text) {
    return PartialDateTime.parse(text).filter(Moment::fitsARecord).map(Moment::of);
  }

  /** In a record, a time has seconds and a zone, and a date has no zone. */
  private static boolean fitsARecord(PartialDateTime date) {
    return date.start().getYear() > 0
        && (date.isCalendarDate()
            || (date.precision() == ChronoUnit.SECONDS && ZONE.matcher(date.zone()).matches()));
  }

  private static Moment of(PartialDateTime date) {
    ZoneOffset zone = date.hasTime() ? ZoneOffset.of(date.zone()) : ZoneOffset.UTC;
    return new Moment(date.start().toInstant(zone), date.end().toInstant(zone), date.hasTime());
  }

  /** Beside a time, a plain date may be meant in any zone from +14:00 to -12:00. */
  public boolean isSurelyAfter(Moment other) {
    Instant earliest = !hasTime && other.hasTime ? start.minus(Duration.ofHours(14)) : start;
    Instant latest = hasTime && !other.hasTime ? other.end.plus(Duration.ofHours(12)) : other.end;
    return !earliest.isBefore(latest);
  }
}
