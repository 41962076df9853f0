package dev.kindred.api.changes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import java.util.List;

/**
 * How far a client has followed one service's part of a family, or of the server.
 *
 * @param subject a hash of the patient and the types, as a position means nothing for others
 * @param begun the mark of the place that the order had reached when the client started
 * @param mark what the database gave out for the place that the client has reached, and a restored
 *     one does not know
 */
public record SyncPosition(long subject, long begun, long mark) {
  public static final String PARAMETER = "cursor";

  public ArrayNode json() {
    return Json.array().add(subject).add(begun).add(mark);
  }

  public static SyncPosition of(JsonNode json) {
    return new SyncPosition(json.path(0).asLong(), json.path(1).asLong(), json.path(2).asLong());
  }

  /** The cursor that holds these, one for each service that is asked. */
  public static String cursor(List<SyncPosition> positions) {
    ArrayNode all = Json.array();
    positions.forEach(position -> all.add(position.json()));
    return Cursor.encode(all);
  }

  /** The positions in a query's cursor; none if it has no cursor, or an empty one. */
  public static List<SyncPosition> in(Query query, int count) {
    String cursor = query.single(PARAMETER).orElse("");
    if (cursor.isEmpty()) {
      return List.of();
    }
    return Cursor.decode(cursor)
        .filter(
            all ->
                all.isArray()
                    && all.size() == count
                    && all.valueStream().allMatch(each -> Cursor.isNumbers(each, 3)))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    PARAMETER, cursor, "the cursor of an earlier reply, or none to start"))
        .valueStream()
        .map(SyncPosition::of)
        .toList();
  }
}
