package dev.kindred.store.records;

import dev.kindred.api.search.Match;
import dev.kindred.fhir.json.Json;
import java.util.List;

/**
 * Renders a match as an SQL/JSON path. The path is bound as a value, so one prepared statement
 * serves every operator and any number of alternatives.
 */
final class JsonPath {
  private JsonPath() {}

  /** The path that selects a parameter's matching index values. */
  static String of(String parameter, Match match) {
    return "$." + Json.quote(parameter) + "[*] ? (" + predicate(match) + ")";
  }

  private static String predicate(Match match) {
    if (match instanceof Match.Is is) {
      return "@." + is.field() + " == " + Json.quote(is.text());
    }
    if (match instanceof Match.StartsWith starts) {
      return "@." + starts.field() + " starts with " + Json.quote(starts.text());
    }
    if (match instanceof Match.Contains contains) {
      // The flags ignore case, and make the pattern a plain text.
      return "@."
          + contains.field()
          + " like_regex "
          + Json.quote(contains.text())
          + " flag \"iq\"";
    }
    if (match instanceof Match.Compares compares) {
      return "@."
          + compares.field()
          + " "
          + compares.relation().symbol()
          + " "
          + compares.number().toPlainString();
    }
    if (match instanceof Match.Has has) {
      return "exists(@." + has.field() + ")";
    }
    if (match instanceof Match.Within within) {
      return "exists(@." + within.field() + "[*] ? (" + predicate(within.match()) + "))";
    }
    if (match instanceof Match.Not not) {
      return "!(" + predicate(not.match()) + ")";
    }
    return match instanceof Match.All all
        ? joined(all.matches(), " && ", "1 == 1")
        : joined(((Match.Any) match).matches(), " || ", "1 == 0");
  }

  /** Joins by halves: PostgreSQL recurses as deep as the expression is. */
  private static String joined(List<Match> matches, String operator, String ofNone) {
    if (matches.size() <= 1) {
      return matches.isEmpty() ? ofNone : predicate(matches.get(0));
    }
    int half = matches.size() / 2;
    return "("
        + joined(matches.subList(0, half), operator, ofNone)
        + operator
        + joined(matches.subList(half, matches.size()), operator, ofNone)
        + ")";
  }
}
