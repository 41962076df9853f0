package dev.kindred.api.paging;

import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Refusal;

/** The {@code _offset} parameter, which FHIR lacks but other servers' clients send. */
public final class Offset {
  public static final String PARAMETER = "_offset";

  /** The results that are passed over are still found and ordered. */
  private static final int MAX = 10_000;

  private Offset() {}

  /** How many results to pass over. A cursor is past them already, so beside one it is 0. */
  public static int of(Query query) {
    String text = query.single(PARAMETER).orElse(null);
    if (text == null) {
      return 0;
    }
    if (!text.matches("\\d{1,9}") || Integer.parseInt(text) > MAX) {
      throw Refusal.invalid(
          PARAMETER,
          text,
          "a whole number from 0 to " + MAX + "; to go further, follow the \"next\" links");
    }
    return query.all(Cursor.PARAMETER).isEmpty() ? Integer.parseInt(text) : 0;
  }
}
