package dev.kindred.api.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.json.Json;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Periods, which only a custom parameter reaches. */
class DateKindTest {
  private static final FhirPath PERIOD = FhirPath.compile("RelatedPerson.period", Definitions.r5());

  private final DateKind dates = DateKind.inAnyZone(Clock.systemUTC());

  @ParameterizedTest
  @CsvSource({
    "2013-01-21, , ne gt lt ge le",
    "2013-03-14, , ne gt ge",
    "2013-03-15, , ne gt ge sa",
    ", 2013-03-13, ne lt le eb",
    ", 2013-03-14, ne lt le",
    ", 2013-03, ne gt lt ge le",
    "2013-03-14T08:00:00Z, 2013-03-14, eq ge le",
    "2013-03-14T00:30:00+01:00, 2013-03-14, eq ge le",
    "2013-03-14, 2013-03-14T20:00:00-08:00, eq ge le",
    "2013-03-13T20:00:00-08:00, 2013-03-14, ne lt le",
    "2013-03-15T00:30:00+14:00, , ne gt ge sa",
    ", 2013-03-13T23:59:59-12:00, ne lt le eb",
    "2013-03-15T01:00:00+13:00, 2013-03-14T10:00:00-10:00, ne gt ge"
  })
  void aPeriodCoversTheDaysOfItsOwnCalendar(
      @Nullable String start, @Nullable String end, String prefixes) {
    ObjectNode person = Json.resource("RelatedPerson");
    ObjectNode period = person.putObject("period");
    Optional.ofNullable(start).ifPresent(date -> period.put("start", date));
    Optional.ofNullable(end).ifPresent(date -> period.put("end", date));
    List<ObjectNode> values = new ArrayList<>();
    dates.index(
        PERIOD.evaluate(person, FhirPath.ampleBudget()).get(0),
        new ParameterKind.Sink() {
          @Override
          public void value(ObjectNode value) {
            values.add(value);
          }

          @Override
          public void key(String key) {}

          @Override
          public Budget budget() {
            return FhirPath.ampleBudget();
          }
        });

    assertThat(List.of("eq", "ne", "gt", "lt", "ge", "le", "sa", "eb"))
        .filteredOn(
            prefix ->
                holds(
                    dates
                        .probe(new QueryValue("period", "", prefix + "2013-03-14", Release.R5))
                        .match(),
                    values.get(0)))
        .containsExactly(prefixes.split(" ", -1));
  }

  private static boolean holds(Match match, ObjectNode value) {
    if (match instanceof Match.All all) {
      return all.matches().stream().allMatch(part -> holds(part, value));
    }
    if (match instanceof Match.Any any) {
      return any.matches().stream().anyMatch(part -> holds(part, value));
    }
    if (match instanceof Match.Not not) {
      return !holds(not.match(), value);
    }
    if (match instanceof Match.Has has) {
      return value.has(has.field());
    }
    Match.Compares compares = (Match.Compares) match;
    if (!value.has(compares.field())) {
      return false;
    }
    int order = value.path(compares.field()).decimalValue().compareTo(compares.number());
    return compares.relation().symbol().contains(order < 0 ? "<" : order > 0 ? ">" : "=");
  }
}
