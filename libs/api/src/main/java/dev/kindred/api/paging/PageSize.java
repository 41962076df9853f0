package dev.kindred.api.paging;

import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Refusal;
import java.util.regex.Pattern;

/** The {@code _count} parameter. Above the limit, it asks for a full page. */
public final class PageSize {
  public static final String PARAMETER = "_count";

  private static final Pattern NUMBER = Pattern.compile("\\d+");

  private PageSize() {}

  public static int of(Query query) {
    int count = query.single(PARAMETER).map(PageSize::parse).orElse(Limits.DEFAULT_PAGE);
    return query.all("_summary").contains("count") ? 0 : count;
  }

  /** The query with the size that is in force, for the links of a page. */
  static Query inForce(Query query) {
    return new Query(
        query.parameters().stream()
            .map(
                given ->
                    given.name().equals(PARAMETER)
                        ? new Query.Parameter(PARAMETER, Integer.toString(parse(given.value())))
                        : given)
            .toList());
  }

  private static int parse(String text) {
    if (!NUMBER.matcher(text).matches()) {
      throw Refusal.invalid(PARAMETER, text, "a whole number from 0");
    }
    // A double takes any number of digits.
    return (int) Math.min(Double.parseDouble(text), Limits.MAX_PAGE_SIZE);
  }
}
