package dev.kindred.fhir.outcome;

import java.util.Collection;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One entry of an OperationOutcome.
 *
 * @param expression the element's path, or {@code http.<name>} for a parameter or a header
 * @param text a whole sentence for a developer: where, what was found and what is allowed
 */
public record Issue(Severity severity, IssueType type, @Nullable String expression, String text) {
  private static final int MAX_QUOTE_LENGTH = 120;

  /** An error in one element; the text is led by the element's path. */
  public static Issue error(IssueType type, String path, String text) {
    return new Issue(Severity.ERROR, type, path, path + ": " + text);
  }

  /** A warning about one element; the text is led by the element's path. */
  public static Issue warning(IssueType type, String path, String text) {
    return new Issue(Severity.WARNING, type, path, path + ": " + text);
  }

  /** An issue about the request as a whole. */
  public static Issue general(Severity severity, IssueType type, String text) {
    return new Issue(severity, type, null, text);
  }

  public boolean isError() {
    return severity == Severity.ERROR || severity == Severity.FATAL;
  }

  /** The first few of some names, and how many more there are. */
  public static String firstOf(Collection<String> names, int limit) {
    String first = names.stream().limit(limit).collect(Collectors.joining(", "));
    return names.size() > limit ? first + " and " + (names.size() - limit) + " more" : first;
  }

  /** A client's text as it may stand in a message: in quotes, short, with no control characters. */
  public static String quote(String found) {
    StringBuilder quoted = new StringBuilder("\"");
    found
        .codePoints()
        .limit(MAX_QUOTE_LENGTH)
        .forEach(
            point -> {
              if (Character.isISOControl(point)
                  || Character.getType(point) == Character.SURROGATE
                  || point == 0xFFFE
                  || point == 0xFFFF) {
                quoted.append(String.format("\\u%04x", point));
              } else {
                quoted.appendCodePoint(point);
              }
            });
    boolean cut = found.codePointCount(0, found.length()) > MAX_QUOTE_LENGTH;
    return quoted.append(cut ? "…\"" : "\"").toString();
  }
}
