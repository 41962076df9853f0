package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.math.BigDecimal;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Date parameters. An index value is the range that the element covers. Where a time zone makes it
 * differ, the range on the record's own calendar stands beside it, for search values without a
 * time.
 */
final class DateKind implements ParameterKind {
  static final String LOCAL_LOW = "m";
  private static final String LOCAL_HIGH = "n";

  private final Clock clock;
  private final boolean zoned;

  private DateKind(Clock clock, boolean zoned) {
    this.clock = clock;
    this.zoned = zoned;
  }

  static DateKind inAnyZone(Clock clock) {
    return new DateKind(clock, true);
  }

  /** For elements that are always in UTC, or have no time. */
  static DateKind inUtc(Clock clock) {
    return new DateKind(clock, false);
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    range(element, DateRange::parse)
        .ifPresent(
            range -> {
              ObjectNode value =
                  Json.object().put(Prefix.LOW, range.start()).put(Prefix.HIGH, range.end());
              if (zoned) {
                range(element, DateRange::parseLocal)
                    .filter(local -> !local.equals(range))
                    .ifPresent(
                        local -> value.put(LOCAL_LOW, local.start()).put(LOCAL_HIGH, local.end()));
              }
              sink.value(value);
            });
  }

  private static Optional<DateRange> range(
      TypedValue element, Function<String, Optional<DateRange>> parse) {
    JsonNode json = element.json();
    Stream<DateRange> ranges =
        switch (element.type()) {
          case "date", "dateTime", "instant" -> parse.apply(json.asText()).stream();
          case "Period" -> period(json, parse).stream();
          case "Timing" ->
              Stream.concat(
                  json.path("event")
                      .valueStream()
                      .flatMap(event -> parse.apply(event.asText()).stream()),
                  period(json.path("repeat").path("boundsPeriod"), parse).stream());
          default -> Stream.empty();
        };
    return ranges.reduce(
        (a, b) -> new DateRange(Math.min(a.start(), b.start()), Math.max(a.end(), b.end())));
  }

  private static Optional<DateRange> period(
      JsonNode period, Function<String, Optional<DateRange>> parse) {
    Optional<DateRange> start = parse.apply(period.path("start").asText());
    Optional<DateRange> end = parse.apply(period.path("end").asText());
    if (start.isEmpty() && end.isEmpty()) {
      return Optional.empty();
    }
    DateRange first = start.orElse(DateRange.ALWAYS);
    DateRange last = end.orElse(DateRange.ALWAYS);
    // On two calendars, as on a flight across the date line, the end can come before the start.
    return Optional.of(
        first.start() < last.end()
            ? new DateRange(first.start(), last.end())
            : new DateRange(last.start(), first.end()));
  }

  @Override
  public Probe probe(QueryValue value) {
    Prefix.Led led = Prefix.read(value);
    DateRange range =
        DateRange.parse(led.rest())
            .orElseThrow(
                () ->
                    value.refusal(
                        "a real date such as 2024, 2024-03, 2024-03-17 or 2024-03-17T10:30:00Z, which "
                            + Prefix.ALL
                            + " may lead"));
    // The spec's "approximately": a tenth of the time between now and the date.
    long slack =
        led.prefix() == Prefix.AP
            ? Math.abs(DateRange.micros(clock.instant()) - range.start()) / 10
            : 0;
    BigDecimal start = BigDecimal.valueOf(range.start() - slack);
    BigDecimal end = BigDecimal.valueOf(range.end() + slack);
    Match inUtc = led.prefix().ofRange(start, end);
    if (!zoned || !DateRange.isCalendarDate(led.rest())) {
      return Probe.unkeyed(inUtc);
    }
    return Probe.unkeyed(
        Match.any(
            Match.all(new Match.Not(new Match.Has(LOCAL_LOW)), inUtc),
            led.prefix().ofRange(LOCAL_LOW, LOCAL_HIGH, start, end)));
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    return Optional.of(SortField.ofRange(descending, Prefix.LOW, Prefix.HIGH));
  }
}
