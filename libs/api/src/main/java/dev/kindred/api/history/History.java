package dev.kindred.api.history;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.api.search.DateRange;
import dev.kindred.api.search.Sort;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request for versions (FHIR http.html#history).
 *
 * @param id the record, or null for all of the type
 * @param after the last version of the page before: its time in microseconds, row and number
 */
public record History(
    StoredType type,
    @Nullable String id,
    @Nullable Instant since,
    boolean oldestFirst,
    int count,
    int offset,
    @Nullable JsonNode after) {
  public static final Set<String> PARAMETERS =
      Set.of(
          "_since",
          Sort.PARAMETER,
          PageSize.PARAMETER,
          Offset.PARAMETER,
          Cursor.PARAMETER,
          "_summary",
          "_elements");

  private static final String OLDEST_FIRST = "_lastUpdated";
  private static final List<String> ORDERS = List.of("-_lastUpdated", OLDEST_FIRST, "none");

  /** The query without what a lenient client lets the server ignore. */
  public static Query screened(FhirRequest request, Set<String> known) {
    return Leniency.of(request)
        .screenSort(request.requireOnlyParameters(known), ORDERS::contains)
        .query();
  }

  /** Takes a {@linkplain #screened screened} query. */
  public static History of(Route route, Query query) {
    return new History(
        route.type(),
        route.interaction() == Interaction.HISTORY_INSTANCE ? route.id() : null,
        since(query).orElse(null),
        isOldestFirst(query),
        PageSize.of(query),
        Offset.of(query),
        Cursor.in(query, position -> Cursor.isNumbers(position, 3)).orElse(null));
  }

  public static boolean isOldestFirst(Query query) {
    String order = query.single(Sort.PARAMETER).orElse("none");
    if (!ORDERS.contains(order)) {
      throw Refusal.invalid(Sort.PARAMETER, order, String.join(", ", ORDERS));
    }
    return order.equals(OLDEST_FIRST);
  }

  public static Optional<Instant> since(Query query) {
    String allowed = "a real instant such as 2024-03-17T10:30:00Z";
    return query
        .single("_since")
        .map(
            text ->
                DateRange.parse(text).orElseThrow(() -> Refusal.invalid("_since", text, allowed)))
        .map(range -> DateRange.instant(range.start()));
  }
}
