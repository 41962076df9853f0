package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Period;
import java.time.YearMonth;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The days that a partial date or a period may mean, both ends included. */
public record Days(LocalDate first, LocalDate last, String text) {
  private static final Pattern DATE =
      Pattern.compile("(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:T.*)?)?)?");

  public static @Nullable Days of(JsonNode date) {
    Matcher parts = DATE.matcher(date.asText());
    if (!parts.matches()) {
      return null;
    }
    int year = Integer.parseInt(parts.group(1));
    try {
      if (parts.group(2) == null) {
        return new Days(LocalDate.of(year, 1, 1), LocalDate.of(year, 12, 31), parts.group());
      }
      YearMonth month = YearMonth.of(year, Integer.parseInt(parts.group(2)));
      if (parts.group(3) == null) {
        return new Days(month.atDay(1), month.atEndOfMonth(), parts.group());
      }
      LocalDate day = month.atDay(Integer.parseInt(parts.group(3)));
      return new Days(day, day, day.toString());
    } catch (DateTimeException e) {
      return null;
    }
  }

  static @Nullable Days ofPeriod(JsonNode period) {
    Days start = of(period.path("start"));
    Days end = of(period.path("end"));
    return start == null || end == null
        ? null
        : new Days(start.first, end.last, start.text + "/" + end.text);
  }

  public boolean isBefore(Days other) {
    return last.isBefore(other.first);
  }

  public boolean excludes(Days other) {
    return isBefore(other) || other.isBefore(this);
  }

  public boolean isInOneYear() {
    return first.getYear() == last.getYear();
  }

  public String years() {
    return isInOneYear() ? String.valueOf(first.getYear()) : first.getYear() + "–" + last.getYear();
  }

  /** The age on those days of someone born on these: by calendar years, unless both are exact. */
  public Age ageOn(Days then) {
    boolean exact = first.equals(last) && then.first.equals(then.last);
    int years =
        exact
            ? Period.between(first, then.first).getYears()
            : then.first.getYear() - last.getYear();
    int most = exact ? years : then.last.getYear() - first.getYear();
    return new Age(Math.max(0, years), Math.max(0, most));
  }
}
