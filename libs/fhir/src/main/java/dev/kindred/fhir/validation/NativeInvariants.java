package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Constraint;
import dev.kindred.fhir.terminology.TimeUnits;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * Invariants that are written in Java: ext-1 because it runs so often, and those on order because
 * HL7's engine fails on leap seconds and compares quantities by their display text.
 */
final class NativeInvariants {

  private NativeInvariants() {}

  static Optional<Invariant> of(Constraint constraint) {
    return switch (constraint.key()) {
      case "ext-1" ->
          Optional.of(
              new Invariant(
                  constraint,
                  Set.of("extension", "value"),
                  false,
                  (value, budget) -> hasValueOrParts(value.json())));
      case "per-1" ->
          Optional.of(order(constraint, "start", "end", NativeInvariants::areMomentsInOrder));
      case "rng-2" ->
          Optional.of(
              order(
                  constraint,
                  "low",
                  "high",
                  constraint.expression().contains("lowBoundary")
                      ? NativeInvariants::areQuantitiesInOrder
                      : NativeInvariants::areQuantitiesInExactOrder));
      case "ratrng-2" ->
          Optional.of(
              order(
                  constraint,
                  "lowNumerator",
                  "highNumerator",
                  NativeInvariants::areQuantitiesInOrder));
      default -> Optional.empty();
    };
  }

  private static Invariant order(
      Constraint constraint, String low, String high, BiPredicate<JsonNode, JsonNode> inOrder) {
    return new Invariant(
        constraint,
        Set.of(low, high),
        true,
        (value, budget) -> inOrder.test(value.json().path(low), value.json().path(high)));
  }

  private static boolean hasValueOrParts(JsonNode extension) {
    boolean hasValue = false;
    for (Map.Entry<String, JsonNode> member : extension.properties()) {
      hasValue |= member.getKey().startsWith("value") || member.getKey().startsWith("_value");
    }
    return hasValue != extension.has("extension");
  }

  private static boolean areMomentsInOrder(JsonNode start, JsonNode end) {
    return !Moment.parse(start.asText())
        .flatMap(first -> Moment.parse(end.asText()).map(first::isSurelyAfter))
        .orElse(false);
  }

  /** As in HL7's expression, each bound is widened by its precision, and needs a coded unit. */
  private static boolean areQuantitiesInOrder(JsonNode low, JsonNode high) {
    String system = low.path("system").asText();
    if (!low.path("value").isNumber()
        || !high.path("value").isNumber()
        || system.isEmpty()
        || !system.equals(high.path("system").asText())) {
      return true;
    }
    String lowUnit = low.path("code").asText();
    String highUnit = high.path("code").asText();
    if (lowUnit.equals(highUnit)) {
      return lowUnit.isEmpty() || boundary(low, -1, 1).compareTo(boundary(high, 1, 1)) <= 0;
    }
    Integer lowFactor = TimeUnits.seconds(system, lowUnit);
    Integer highFactor = TimeUnits.seconds(system, highUnit);
    return lowFactor == null
        || highFactor == null
        || boundary(low, -1, lowFactor).compareTo(boundary(high, 1, highFactor)) <= 0;
  }

  /** Before R5 the bounds are compared as they stand, also without a coded unit. */
  private static boolean areQuantitiesInExactOrder(JsonNode low, JsonNode high) {
    if (!low.path("value").isNumber() || !high.path("value").isNumber()) {
      return true;
    }
    BigDecimal least = low.path("value").decimalValue();
    BigDecimal most = high.path("value").decimalValue();
    Integer lowFactor =
        TimeUnits.seconds(low.path("system").textValue(), low.path("code").asText());
    Integer highFactor =
        TimeUnits.seconds(high.path("system").textValue(), high.path("code").asText());
    if (lowFactor != null && highFactor != null) {
      return least
              .multiply(BigDecimal.valueOf(lowFactor))
              .compareTo(most.multiply(BigDecimal.valueOf(highFactor)))
          <= 0;
    }
    String unit = low.has("code") && high.has("code") ? "code" : "unit";
    return !low.path(unit).equals(high.path(unit)) || least.compareTo(most) <= 0;
  }

  private static BigDecimal boundary(JsonNode quantity, int side, int factor) {
    BigDecimal value = quantity.path("value").decimalValue();
    return value
        .add(BigDecimal.valueOf(5L * side, value.scale() + 1))
        .multiply(BigDecimal.valueOf(factor));
  }
}
