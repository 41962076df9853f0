package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.terminology.TimeUnits;
import dev.kindred.fhir.validation.Moment;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A {@code minValue} or {@code maxValue}. A duration on a date counts back or on from now.
 *
 * @param side -1 for the least value, 1 for the greatest
 */
record ValueBound(JsonNode limit, int side) implements ValueRule {
  private static final Set<String> MOMENTS = Set.of("date", "dateTime", "instant");
  private static final Set<String> NUMBERS =
      Set.of("decimal", "integer", "integer64", "positiveInt", "unsignedInt");

  static Optional<ValueBound> read(
      String name, JsonNode limit, ElementRule rule, CompileProblems problems) {
    ValueBound bound = new ValueBound(limit, name.startsWith("min") ? -1 : 1);
    if (rule.typeCodes().stream()
        .noneMatch(type -> bound.appliesTo(type, rule.profile.definitions))) {
      problems.cannotRun(
          Issue.quote(name)
              + " is not checked, since it cannot be compared with a "
              + String.join(" or ", rule.typeCodes()));
      return Optional.empty();
    }
    return Optional.of(bound);
  }

  private boolean appliesTo(String type, Definitions definitions) {
    if (MOMENTS.contains(type)) {
      return moment().isPresent();
    }
    if (NUMBERS.contains(type)) {
      return number(limit) != null;
    }
    return type.equals("time")
        ? limit.asText().matches("\\d\\d:.*")
        : definitions.isA(type, "Quantity") && limit.path("value").isNumber();
  }

  @Override
  public void check(TypedValue value, ElementRule rule, ProfileCheck check) {
    JsonNode json = value.json();
    if (json.isMissingNode() || !appliesTo(value.type(), value.definitions())) {
      return;
    }
    MatchResult fit = json.isObject() ? quantityFits(json) : MatchResult.of(!isBeyond(value));
    if (fit == MatchResult.NO) {
      String relative =
          limit.isObject() && !json.isObject() ? (side < 0 ? "now less " : "now plus ") : "";
      check.error(
          rule,
          IssueType.VALUE,
          value,
          () ->
              "found "
                  + MessageValues.of(json)
                  + "; allowed: "
                  + (side < 0 ? "at least " : "at most ")
                  + relative
                  + MessageValues.of(limit));
    } else if (fit == MatchResult.UNKNOWN) {
      check.notChecked(
          rule,
          rule.id() + " unit",
          value,
          () -> "its unit cannot be compared with that of " + MessageValues.of(limit));
    }
  }

  private boolean isBeyond(TypedValue value) {
    String text = value.json().asText();
    if (MOMENTS.contains(value.type())) {
      return Moment.parse(text)
          .flatMap(
              found ->
                  moment()
                      .map(
                          edge -> side < 0 ? edge.isSurelyAfter(found) : found.isSurelyAfter(edge)))
          .orElse(false);
    }
    if (value.type().equals("time")) {
      return Integer.signum(digits(text).compareTo(digits(limit.asText()))) == side;
    }
    BigDecimal found = number(value.json());
    return found != null && found.compareTo(requireNonNull(number(limit))) == side;
  }

  private static String digits(String time) {
    return (time.replace(".", "") + "0".repeat(17)).substring(0, 17);
  }

  private Optional<Moment> moment() {
    Integer unit = seconds(limit);
    if (unit == null) {
      return limit.isTextual() ? Moment.parse(limit.textValue()) : Optional.empty();
    }
    double seconds = Math.max(-1e12, Math.min(1e12, limit.path("value").asDouble() * unit));
    Instant edge = Instant.now().plusSeconds(Math.round(seconds * side));
    return Optional.of(new Moment(edge, edge.plusSeconds(1), true));
  }

  private MatchResult quantityFits(JsonNode quantity) {
    if (!quantity.path("value").isNumber()) {
      return MatchResult.YES;
    }
    BigDecimal found = quantity.path("value").decimalValue();
    BigDecimal edge = limit.path("value").decimalValue();
    String unit = limit.has("code") ? "code" : "unit";
    if (!limit.has(unit)
        || (limit.path(unit).equals(quantity.path(unit))
            && (!limit.has("system") || limit.path("system").equals(quantity.path("system"))))) {
      return MatchResult.of(found.compareTo(edge) != side);
    }
    Integer foundUnit = seconds(quantity);
    Integer edgeUnit = seconds(limit);
    return foundUnit == null || edgeUnit == null
        ? MatchResult.UNKNOWN
        : MatchResult.of(
            found
                    .multiply(BigDecimal.valueOf(foundUnit))
                    .compareTo(edge.multiply(BigDecimal.valueOf(edgeUnit)))
                != side);
  }

  private static @Nullable Integer seconds(JsonNode quantity) {
    return TimeUnits.seconds(quantity.path("system").textValue(), quantity.path("code").asText());
  }

  /** An integer64 is a string in JSON. */
  private static @Nullable BigDecimal number(JsonNode json) {
    if (json.isNumber()) {
      return json.decimalValue();
    }
    return json.asText().matches("[-+]?\\d{1,19}") ? new BigDecimal(json.asText()) : null;
  }
}
