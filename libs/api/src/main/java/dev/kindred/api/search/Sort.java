package dev.kindred.api.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The {@code _sort} parameter (FHIR search.html#_sort). A record counts with its lowest value when
 * ascending and its highest when descending; one without a value comes last; the id breaks ties.
 */
public record Sort(List<Key> keys) {
  public static final String PARAMETER = "_sort";

  private static final int MAX_KEYS = 8;

  /** One parameter and its direction. */
  public record Key(String code, boolean descending) {}

  public static Sort of(Query query) {
    List<Key> keys = new ArrayList<>();
    for (String list : query.all(PARAMETER)) {
      for (String key : list.split(",", MAX_KEYS + 1)) {
        keys.add(
            key.startsWith("-") ? new Key(key.substring(1), true) : new Key(key.strip(), false));
      }
    }
    if (keys.size() > MAX_KEYS) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY, PARAMETER, "allowed: at most " + MAX_KEYS + " keys");
    }
    return new Sort(keys);
  }

  /** Orders hits by their positions, as the database ordered those of each type. */
  public Comparator<Page.Hit> order() {
    return (one, other) -> {
      for (int i = 0; !keys.isEmpty() && i <= keys.size(); i++) {
        JsonNode a = one.position().path(i);
        JsonNode b = other.position().path(i);
        int order =
            a.isNull() || b.isNull()
                ? Boolean.compare(a.isNull(), b.isNull())
                : compare(a, b) * (i < keys.size() && keys.get(i).descending() ? -1 : 1);
        if (order != 0) {
          return order;
        }
      }
      return 0;
    };
  }

  private static int compare(JsonNode a, JsonNode b) {
    return Integer.signum(
        a.isNumber() && b.isNumber()
            ? a.decimalValue().compareTo(b.decimalValue())
            : Arrays.compareUnsigned(a.asText().getBytes(UTF_8), b.asText().getBytes(UTF_8)));
  }
}
