package dev.kindred.api.rest;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** The {@code Prefer} header (RFC 7240). A preference that Kindred does not know is ignored. */
public record Preferences(Return returned, boolean lenient) {
  public static final Preferences NONE = new Preferences(Return.REPRESENTATION, false);

  /** What the reply to a write holds (FHIR http.html#ops). */
  public enum Return {
    MINIMAL,
    REPRESENTATION,
    OPERATION_OUTCOME
  }

  public static Preferences parse(String header) {
    Set<String> wishes =
        new HashSet<>(
            Arrays.asList(
                header.toLowerCase(Locale.ROOT).replaceAll("[\\s\"]", "").split("[,;]", -1)));
    Return returned = Return.REPRESENTATION;
    if (wishes.contains("return=minimal")) {
      returned = Return.MINIMAL;
    } else if (wishes.contains("return=operationoutcome")) {
      returned = Return.OPERATION_OUTCOME;
    }
    return new Preferences(returned, wishes.contains("handling=lenient"));
  }
}
