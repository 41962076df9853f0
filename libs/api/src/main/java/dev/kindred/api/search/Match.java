package dev.kindred.api.search;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;

/**
 * A condition on one index value. An index value is a small JSON object, whose fields each {@link
 * ParameterKind} defines.
 */
public sealed interface Match {
  /** The field has this text. */
  record Is(String field, String text) implements Match {}

  /** The field's text starts with this. */
  record StartsWith(String field, String text) implements Match {}

  /** The field's text has this anywhere, in any case. */
  record Contains(String field, String text) implements Match {}

  /** The field's number stands in this relation to another. */
  record Compares(String field, Relation relation, BigDecimal number) implements Match {}

  /** The value has the field. */
  record Has(String field) implements Match {}

  /** One of the values that the field holds matches. */
  record Within(String field, Match match) implements Match {}

  /** The opposite of a match. */
  record Not(Match match) implements Match {}

  /** All of these hold. */
  record All(List<Match> matches) implements Match {}

  /** At least one of these holds. */
  record Any(List<Match> matches) implements Match {}

  static Match all(Match... matches) {
    return new All(List.of(matches));
  }

  static Match any(Match... matches) {
    return new Any(List.of(matches));
  }

  static Match isAny(String field, Collection<String> texts) {
    return new Any(texts.stream().<Match>map(text -> new Is(field, text)).toList());
  }

  /** How many comparisons it holds. */
  default int size() {
    if (this instanceof Within within) {
      return within.match().size();
    }
    if (this instanceof All all) {
      return all.matches().stream().mapToInt(Match::size).sum();
    }
    return this instanceof Any any ? any.matches().stream().mapToInt(Match::size).sum() : 1;
  }

  /** Whether it tests this field for a text, or for being there. */
  default boolean tests(String field) {
    if (this instanceof Within within) {
      return within.match().tests(field);
    }
    if (this instanceof Not not) {
      return not.match().tests(field);
    }
    if (this instanceof All all) {
      return all.matches().stream().anyMatch(match -> match.tests(field));
    }
    if (this instanceof Any any) {
      return any.matches().stream().anyMatch(match -> match.tests(field));
    }
    return (this instanceof Is is && is.field().equals(field))
        || (this instanceof Has has && has.field().equals(field));
  }

  /** How two numbers compare. */
  enum Relation {
    LESS("<"),
    AT_MOST("<="),
    AT_LEAST(">="),
    GREATER(">");

    private final String symbol;

    Relation(String symbol) {
      this.symbol = symbol;
    }

    public String symbol() {
      return symbol;
    }
  }
}
