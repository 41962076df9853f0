package dev.kindred.api.rest;

import java.time.Instant;
import java.time.Year;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads HTTP's three forms of a date (RFC 9110, section 5.6.7). */
final class HttpDates {
  private static final DateTimeFormatter PREFERRED =
      DateTimeFormatter.RFC_1123_DATE_TIME.withResolverStyle(ResolverStyle.STRICT);
  private static final Pattern RFC_850 =
      Pattern.compile("[A-Za-z]{6,9}, (\\d\\d)-(\\w{3})-(\\d\\d) ([\\d:]{8} GMT)");
  private static final Pattern ASCTIME =
      Pattern.compile("[A-Za-z]{3} (\\w{3}) +(\\d\\d?) ([\\d:]{8}) (\\d{4})");

  private HttpDates() {}

  static Optional<Instant> parse(String header) {
    try {
      return Optional.of(PREFERRED.parse(respelt(header.strip()), Instant::from));
    } catch (DateTimeParseException noDate) {
      return Optional.empty();
    }
  }

  /** In the preferred form, without the day of the week, which adds nothing. */
  private static String respelt(String text) {
    Matcher old = RFC_850.matcher(text);
    if (old.matches()) {
      int latest = Year.now(ZoneOffset.UTC).getValue() + 50;
      int year = latest - (latest - Integer.parseInt(old.group(3))) % 100;
      return old.replaceFirst("$1 $2 " + year + " $4");
    }
    Matcher asctime = ASCTIME.matcher(text);
    return asctime.matches()
        ? asctime.replaceFirst("$2 $1 $4 $3 GMT")
        : text.replaceFirst("^[A-Za-z]{3}, ", "");
  }
}
