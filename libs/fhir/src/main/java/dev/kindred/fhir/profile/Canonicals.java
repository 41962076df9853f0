package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import java.math.BigInteger;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The parts of a canonical reference, {@code url|version}. */
final class Canonicals {
  private static final int MAX_SHOWN_LENGTH = 400;

  private Canonicals() {}

  static String url(String canonical) {
    int bar = canonical.indexOf('|');
    return bar < 0 ? canonical : canonical.substring(0, bar);
  }

  static @Nullable String version(String canonical) {
    int bar = canonical.indexOf('|');
    return bar < 0 ? null : canonical.substring(bar + 1);
  }

  /** The resource of this type and id that a definition contains. */
  static Optional<JsonNode> contained(JsonNode definition, String type, String id) {
    return definition
        .path("contained")
        .valueStream()
        .filter(
            inner ->
                inner.path("resourceType").asText().equals(type)
                    && inner.path("id").asText().equals(id))
        .findFirst();
  }

  /** In full if it is a plain URL, since the end is what tells two apart. */
  static String show(String canonical) {
    boolean plain =
        canonical.length() <= MAX_SHOWN_LENGTH
            && canonical.chars().allMatch(c -> c > ' ' && c < 127);
    return plain && !canonical.isEmpty() ? canonical : Issue.quote(canonical);
  }

  /** Part by part, numbers as numbers; 1.0.0-ballot comes before 1.0.0. */
  static int compareVersions(@Nullable String left, @Nullable String right) {
    String[] one = (left == null ? "" : left).split("-", 2);
    String[] other = (right == null ? "" : right).split("-", 2);
    int order = compareParts(one[0], other[0]);
    if (order != 0) {
      return order;
    }
    return one.length == 2 && other.length == 2
        ? compareParts(one[1], other[1])
        : other.length - one.length;
  }

  private static int compareParts(String left, String right) {
    String[] one = left.split("\\.", -1);
    String[] other = right.split("\\.", -1);
    for (int i = 0; i < Math.min(one.length, other.length); i++) {
      int order =
          one[i].matches("\\d{1,30}") && other[i].matches("\\d{1,30}")
              ? new BigInteger(one[i]).compareTo(new BigInteger(other[i]))
              : one[i].compareTo(other[i]);
      if (order != 0) {
        return order;
      }
    }
    return one.length - other.length;
  }
}
