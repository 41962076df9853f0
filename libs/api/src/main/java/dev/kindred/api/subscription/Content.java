package dev.kindred.api.subscription;

import dev.kindred.fhir.outcome.Refusal;
import java.util.Arrays;
import java.util.Optional;

/** How much a notification says of each event. */
public enum Content {
  EMPTY("empty"),
  ID_ONLY("id-only"),
  FULL_RESOURCE("full-resource");

  static final String ALLOWED = "empty, id-only, full-resource";

  private final String code;

  Content(String code) {
    this.code = code;
  }

  public static Content of(String code) {
    return named(code).orElseThrow(() -> Refusal.invalid("content", code, ALLOWED));
  }

  static Optional<Content> named(String code) {
    return Arrays.stream(values()).filter(each -> each.code.equals(code)).findFirst();
  }

  public String code() {
    return code;
  }
}
