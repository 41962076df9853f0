package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import java.util.stream.Collectors;

/** Coded values as an issue quotes them. */
public final class Codes {
  private static final int MAX_CODINGS_SHOWN = 3;

  private Codes() {}

  public static String describe(JsonNode coded) {
    if (coded.isTextual()) {
      return Issue.quote(coded.textValue());
    }
    if (coded.has("coding")) {
      return coded
          .path("coding")
          .valueStream()
          .limit(MAX_CODINGS_SHOWN)
          .map(Codes::describe)
          .collect(Collectors.joining(", "));
    }
    return coded.has("code")
        ? Issue.quote(coded.path("system").asText() + "|" + coded.path("code").asText())
        : "no code";
  }
}
