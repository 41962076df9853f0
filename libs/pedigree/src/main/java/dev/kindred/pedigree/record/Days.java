package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.text.PartialDateTime;
import java.time.LocalDate;
import java.time.Period;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The days that a partial date or a period may mean, both ends included. */
public record Days(LocalDate first, LocalDate last, String text) {
  private static final Pattern TIME_OF_DAY = Pattern.compile("(?<=^.{10})T.*");

  public static @Nullable Days of(JsonNode date) {
    if (date.isMissingNode()) {
      return null;
    }
    String text = TIME_OF_DAY.matcher(date.asText()).replaceFirst("");
    return PartialDateTime.parse(text)
        .filter(PartialDateTime::isCalendarDate)
        .map(
            span ->
                new Days(span.start().toLocalDate(), span.end().toLocalDate().minusDays(1), text))
        .orElse(null);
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
