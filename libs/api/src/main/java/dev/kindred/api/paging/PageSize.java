package dev.kindred.api.paging;

import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.Refusal;
import java.util.regex.Pattern;

/** The {@code _count} parameter. */
public final class PageSize {
  public static final String PARAMETER = "_count";

  private static final Pattern NUMBER = Pattern.compile("\\d{1,9}");

  private PageSize() {}

  public static int of(Query query) {
    int count = query.single(PARAMETER).map(PageSize::parse).orElse(Limits.DEFAULT_PAGE);
    return query.all("_summary").contains("count") ? 0 : count;
  }

  private static int parse(String text) {
    if (!NUMBER.matcher(text).matches() || Integer.parseInt(text) > Limits.MAX_PAGE_SIZE) {
      throw Refusal.invalid(PARAMETER, text, "a whole number from 0 to " + Limits.MAX_PAGE_SIZE);
    }
    return Integer.parseInt(text);
  }
}
