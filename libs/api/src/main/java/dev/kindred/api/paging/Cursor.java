package dev.kindred.api.paging;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Base64;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The {@code _cursor} of a paging link. It holds a position and no authority, so any replica can
 * serve the next page.
 */
public final class Cursor {
  public static final String PARAMETER = "_cursor";

  private Cursor() {}

  public static String encode(JsonNode position) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(Json.bytes(position));
  }

  /** The position in a query, if it has one; {@code fits} tells whether it has the right shape. */
  public static Optional<JsonNode> in(Query query, Predicate<JsonNode> fits) {
    return query
        .single(PARAMETER)
        .map(token -> decode(token).filter(fits).orElseThrow(() -> foreign(token)));
  }

  private static Refusal foreign(String token) {
    return Refusal.invalid(PARAMETER, token, "the value in a \"next\" link of this same request");
  }

  /** The query from this position on, or from the start if the position is a missing node. */
  public static Query resuming(Query query, JsonNode position) {
    return position.isMissingNode() ? query : query.with(PARAMETER, encode(position));
  }

  /** Whether a position is this many whole numbers. */
  public static boolean isNumbers(JsonNode position, int count) {
    return position.isArray()
        && position.size() == count
        && position.valueStream().allMatch(JsonNode::canConvertToLong);
  }

  public static Optional<JsonNode> decode(String token) {
    try {
      return Optional.of(JsonReader.read(Base64.getUrlDecoder().decode(token)));
    } catch (IllegalArgumentException | Refusal e) {
      return Optional.empty();
    }
  }
}
