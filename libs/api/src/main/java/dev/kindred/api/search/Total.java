package dev.kindred.api.search;

import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Refusal;

/** The {@code _total} parameter: how much work the number of matches is worth. */
public enum Total {
  NONE,
  /** The default: given when one page holds all the matches. */
  IF_FREE,
  COUNTED;

  public static final String PARAMETER = "_total";

  public static Total of(Query query) {
    return query
        .single(PARAMETER)
        .map(
            wish ->
                switch (wish) {
                  case "none" -> NONE;
                  case "estimate", "accurate" -> COUNTED;
                  default -> throw Refusal.invalid(PARAMETER, wish, "none, estimate, accurate");
                })
        .orElse(IF_FREE);
  }
}
