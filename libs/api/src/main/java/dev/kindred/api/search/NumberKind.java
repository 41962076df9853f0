package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.math.BigDecimal;
import java.util.Optional;

/**
 * Number parameters. An index value is the lowest and the highest number that an element allows.
 */
class NumberKind implements ParameterKind {
  /** Stands for the open end of a range. */
  static final BigDecimal HUGE = BigDecimal.TEN.pow(40);

  private static final int MAX_PLACES = 30;

  @Override
  public void index(TypedValue element, Sink sink) {
    JsonNode json = element.json();
    JsonNode low = element.type().equals("Range") ? json.path("low").path("value") : json;
    JsonNode high = element.type().equals("Range") ? json.path("high").path("value") : json;
    if (element.type().equals("integer64") && json.isTextual()) {
      sink.value(range(new BigDecimal(json.asText()), new BigDecimal(json.asText())));
    } else if (low.isNumber() || high.isNumber()) {
      sink.value(
          range(
              low.isNumber() ? bounded(low) : HUGE.negate(),
              high.isNumber() ? bounded(high) : HUGE));
    }
  }

  /** Keeps a number such as 1e999 within the open ends, and short enough for a paging link. */
  static BigDecimal bounded(JsonNode number) {
    BigDecimal exact = number.decimalValue();
    long places = (long) exact.precision() - exact.scale();
    if (exact.signum() == 0 || places < -MAX_PLACES) {
      return BigDecimal.ZERO;
    }
    return places > MAX_PLACES ? BigDecimal.valueOf(exact.signum(), -MAX_PLACES) : exact;
  }

  static ObjectNode range(BigDecimal low, BigDecimal high) {
    return Json.object().put(Prefix.LOW, low).put(Prefix.HIGH, high);
  }

  @Override
  public Probe probe(QueryValue value) {
    return Probe.unkeyed(QueryNumber.parse(value).against(Prefix.LOW, Prefix.HIGH));
  }

  @Override
  public Optional<SortField> sortField(boolean descending) {
    return Optional.of(SortField.ofRange(descending, Prefix.LOW, Prefix.HIGH));
  }
}
