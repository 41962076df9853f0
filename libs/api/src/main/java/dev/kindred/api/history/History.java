package dev.kindred.api.history;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.api.search.DateRange;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request for versions, newest first (FHIR http.html#history).
 *
 * @param id the record, or null for all of the type
 * @param after the last version of the page before: its time in microseconds, row and number
 */
public record History(
    StoredType type,
    @Nullable String id,
    @Nullable Instant since,
    int count,
    @Nullable JsonNode after) {
  public static final Set<String> PARAMETERS =
      Set.of("_since", PageSize.PARAMETER, Cursor.PARAMETER, "_summary", "_elements");

  public static History of(FhirRequest request) {
    request.requireOnlyParameters(PARAMETERS);
    Query query = request.query();
    Route route = request.route();
    return new History(
        route.type(),
        route.interaction() == Interaction.HISTORY_INSTANCE ? route.id() : null,
        since(query).orElse(null),
        PageSize.of(query),
        Cursor.in(query, position -> Cursor.isNumbers(position, 3)).orElse(null));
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
