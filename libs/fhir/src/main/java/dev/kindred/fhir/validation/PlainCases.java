package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Predicate;

/**
 * The usual values for which the most frequent invariants hold in every release. They save a run of
 * the expression, which judges all other values.
 */
final class PlainCases {
  private PlainCases() {}

  static Predicate<JsonNode> of(String key) {
    return switch (key) {
      case "dom-2", "dom-4", "dom-5" -> resource -> !resource.has("contained");
      case "ref-2" -> reference -> reference.path("reference").isTextual();
      case "qty-3", "cpt-2" -> value -> value.path("system").isTextual();
      case "sqty-1" -> quantity -> !quantity.has("comparator") && !quantity.has("_comparator");
      case "age-1" -> PlainCases::isPositiveAndCoded;
      default -> value -> false;
    };
  }

  private static boolean isPositiveAndCoded(JsonNode age) {
    return age.path("code").isTextual()
        && age.path("system").asText().equals("http://unitsofmeasure.org")
        && age.path("value").isNumber()
        && age.path("value").decimalValue().signum() > 0;
  }
}
