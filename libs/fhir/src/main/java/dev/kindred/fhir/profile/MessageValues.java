package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import java.util.stream.Collectors;

/** Values as they may stand in a message. */
final class MessageValues {
  private static final int MAX_LENGTH = 400;

  private MessageValues() {}

  static String of(JsonNode json) {
    if (json.isMissingNode()) {
      return "no value";
    }
    if (json.isTextual()) {
      return Issue.quote(json.textValue());
    }
    String text = Json.text(json);
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .limit(MAX_LENGTH)
        .map(
            point ->
                Character.isISOControl(point) || point == 0xFFFE || point == 0xFFFF ? '?' : point)
        .forEach(shown::appendCodePoint);
    return shown.length() < text.length() ? shown + "…" : shown.toString();
  }

  static String values(int count) {
    return count == 0 ? "nothing" : count == 1 ? "1 value" : count + " values";
  }

  static String anyOf(List<String> canonicals) {
    return canonicals.stream()
        .map(url -> Canonicals.show(RestfulReference.typeName(url)))
        .collect(Collectors.joining(", "));
  }
}
