package dev.kindred.fhir.record;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;

/**
 * Writes times in UTC. Every record that is read needs one, and a formatter takes ten times as
 * long.
 */
public final class Timestamps {
  private static final String DAYS = "MonTueWedThuFriSatSun";
  private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

  private Timestamps() {}

  /** A FHIR instant with milliseconds, and as many of the microseconds' digits as it needs. */
  public static String instant(Instant instant) {
    LocalDateTime time = inUtc(instant);
    StringBuilder text = new StringBuilder(27);
    digits(text, time.getYear(), 1000).append('-');
    digits(text, time.getMonthValue(), 10).append('-');
    digits(text, time.getDayOfMonth(), 10).append('T');
    clock(text, time).append('.');
    digits(text, time.get(ChronoField.MICRO_OF_SECOND), 100_000);
    for (int spare = 3; spare > 0 && text.charAt(text.length() - 1) == '0'; spare--) {
      text.setLength(text.length() - 1);
    }
    return text.append('Z').toString();
  }

  /** As in {@code Last-Modified} (RFC 9110, section 5.6.7). */
  public static String httpDate(Instant instant) {
    LocalDateTime time = inUtc(instant);
    int day = 3 * (time.getDayOfWeek().getValue() - 1);
    int month = 3 * (time.getMonthValue() - 1);
    StringBuilder text = new StringBuilder(29).append(DAYS, day, day + 3).append(", ");
    digits(text, time.getDayOfMonth(), 10).append(' ').append(MONTHS, month, month + 3).append(' ');
    digits(text, time.getYear(), 1000).append(' ');
    return clock(text, time).append(" GMT").toString();
  }

  private static LocalDateTime inUtc(Instant instant) {
    return LocalDateTime.ofEpochSecond(instant.getEpochSecond(), instant.getNano(), ZoneOffset.UTC);
  }

  private static StringBuilder clock(StringBuilder text, LocalDateTime time) {
    digits(text, time.getHour(), 10).append(':');
    digits(text, time.getMinute(), 10).append(':');
    return digits(text, time.getSecond(), 10);
  }

  /** Leads the number with zeros up to this place value. */
  private static StringBuilder digits(StringBuilder text, int number, int place) {
    for (int missing = place; missing > 1 && number < missing; missing /= 10) {
      text.append('0');
    }
    return text.append(number);
  }
}
