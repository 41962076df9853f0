package dev.kindred.api.search;

import dev.kindred.fhir.definitions.Release;
import java.util.ArrayList;
import java.util.List;

/** In DSTU1 {@code telecom} is a string parameter. It is answered from the token's index values. */
final class Dstu1Telecom {
  private static final int MAX_LENGTH = 200;

  private Dstu1Telecom() {}

  static boolean covers(SearchParameter parameter, String modifier, Release release) {
    return release == Release.DSTU1
        && parameter.code().equals("telecom")
        && (modifier.isEmpty() || modifier.equals("exact"));
  }

  static Criterion criterion(QueryValue given) {
    List<Match> matches = new ArrayList<>();
    for (QueryValue value : given.alternatives(QueryValue.MAX_ALTERNATIVES)) {
      if (value.text().length() > MAX_LENGTH) {
        throw value.refusal("at most " + MAX_LENGTH + " characters");
      }
      matches.add(
          given.modifier().isEmpty()
              ? new Match.Contains(TokenKind.CODE, value.text())
              : new Match.Is(TokenKind.CODE, value.text()));
    }
    return new Criterion.HasValue("telecom", new Match.Any(matches), List.of(), false);
  }
}
