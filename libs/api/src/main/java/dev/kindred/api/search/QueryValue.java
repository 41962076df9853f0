package dev.kindred.api.search;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;

/**
 * One of the comma-separated values of a search parameter (FHIR search.html#escaping).
 *
 * @param name the parameter as the client wrote it, with its modifier
 * @param modifier the modifier, or an empty text
 * @param escaped the value, still with its backslashes
 * @param release the release whose code systems it names
 */
public record QueryValue(String name, String modifier, String escaped, Release release) {
  public static final int MAX_ALTERNATIVES = 1000;

  /** Ids and references may be many more, as a chain's step becomes a list of them. */
  public static final int MAX_NAMES = NameSelection.MAX_NAMES;

  private static final String ESCAPABLE = "\\,|$";

  /** The values of which a record must match one. */
  public static List<QueryValue> alternatives(String name, String modifier, String text) {
    return new QueryValue(name, modifier, text, Release.R5).alternatives(MAX_ALTERNATIVES);
  }

  List<QueryValue> alternatives(int most) {
    List<QueryValue> values = split(',');
    if (values.size() > most) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY, name, "has too many values; allowed: at most " + most);
    }
    if (values.stream().anyMatch(value -> value.escaped.isBlank())) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          name,
          "found an empty value in "
              + Issue.quote(escaped)
              + "; give a value or leave the parameter out, since ignoring it would match other records");
    }
    return values;
  }

  List<QueryValue> split(char separator) {
    List<QueryValue> parts = new ArrayList<>(2);
    int start = 0;
    // It stops just past the largest limit, so that a huge list is refused before it is built.
    for (int i = 0; i < escaped.length() && parts.size() <= MAX_NAMES; i++) {
      if (isEscape(i)) {
        i++;
      } else if (escaped.charAt(i) == separator) {
        parts.add(new QueryValue(name, modifier, escaped.substring(start, i), release));
        start = i + 1;
      }
    }
    parts.add(new QueryValue(name, modifier, escaped.substring(start), release));
    return parts;
  }

  /** The value without its escapes. */
  public String text() {
    StringBuilder text = new StringBuilder(escaped.length());
    for (int i = 0; i < escaped.length(); i++) {
      if (isEscape(i)) {
        i++;
      }
      text.append(escaped.charAt(i));
    }
    return text.toString();
  }

  private boolean isEscape(int i) {
    return escaped.charAt(i) == '\\'
        && i + 1 < escaped.length()
        && ESCAPABLE.indexOf(escaped.charAt(i + 1)) >= 0;
  }

  Refusal refusal(String allowed) {
    return Refusal.invalid(name, escaped, allowed);
  }
}
