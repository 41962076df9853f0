package dev.kindred.fhir.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.math.BigDecimal;
import java.time.Clock;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Date parameters. An index value is the range that the element covers. */
final class DateKind implements ParameterKind {
  private final Clock clock;

  DateKind(Clock clock) {
    this.clock = clock;
  }

  @Override
  public Set<String> modifiers() {
    return Set.of();
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    JsonNode json = element.json();
    Stream<DateRange> ranges =
        switch (element.type()) {
          case "date", "dateTime", "instant" -> DateRange.parse(json.asText()).stream();
          case "Period" -> period(json).stream();
          case "Timing" ->
              Stream.concat(
                  json.path("event")
                      .valueStream()
                      .flatMap(event -> DateRange.parse(event.asText()).stream()),
                  period(json.path("repeat").path("boundsPeriod")).stream());
          default -> Stream.empty();
        };
    ranges
        .reduce((a, b) -> new DateRange(Math.min(a.start(), b.start()), Math.max(a.end(), b.end())))
        .ifPresent(
            range ->
                sink.value(
                    Json.object().put(Prefix.LOW, range.start()).put(Prefix.HIGH, range.end())));
  }

  private static Optional<DateRange> period(JsonNode period) {
    Optional<DateRange> start = DateRange.parse(period.path("start").asText());
    Optional<DateRange> end = DateRange.parse(period.path("end").asText());
    return start.isEmpty() && end.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new DateRange(
                start.orElse(DateRange.ALWAYS).start(), end.orElse(DateRange.ALWAYS).end()));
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
    return Probe.unkeyed(
        led.prefix()
            .ofRange(
                BigDecimal.valueOf(range.start() - slack),
                BigDecimal.valueOf(range.end() + slack)));
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    return Optional.of(SortField.ofRange(descending, Prefix.LOW, Prefix.HIGH));
  }
}
