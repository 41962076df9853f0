package dev.kindred.relatedperson.familytree;

import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Optional;
import java.util.OptionalInt;

/** How many relationships away from its patient a family tree reaches. */
public final class TreeDepth {
  public static final String PARAMETER = "depth";
  public static final int USUAL = 5;
  public static final int MAX_DEPTH = 20;

  private TreeDepth() {}

  public static OptionalInt of(Query query) {
    Optional<String> given = query.single(PARAMETER);
    if (given.isEmpty()) {
      return OptionalInt.empty();
    }
    if (!given.get().matches("\\d{1,2}") || Integer.parseInt(given.get()) > MAX_DEPTH) {
      throw Refusal.invalid(PARAMETER, given.get(), "a whole number from 0 to " + MAX_DEPTH);
    }
    return OptionalInt.of(Integer.parseInt(given.get()));
  }
}
