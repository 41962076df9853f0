package dev.kindred.fhir.paging;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Frames;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of the results of a search or a history.
 *
 * @param more whether further results follow the last hit
 * @param total the number of all results, where it is known
 */
public record Page(List<Hit> hits, boolean more, @Nullable Long total) {
  /**
   * One result.
   *
   * @param position its place in the order of the results, from which a later page can go on
   * @param entry its Bundle entry, as compact JSON
   */
  public record Hit(String reference, long version, ArrayNode position, byte[] entry) {}

  /** The page as a service sends it to the gateway. */
  public byte[] encode() {
    ObjectNode head = Json.object().put("more", more).put("total", total);
    ArrayNode listed = head.putArray("hits");
    hits.forEach(
        hit -> listed.addArray().add(hit.reference()).add(hit.version()).add(hit.position()));
    return new Frames(head, hits.stream().map(Hit::entry).toList()).encode();
  }

  public static Page decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    ObjectNode head = frames.head();
    List<Hit> hits = new ArrayList<>();
    head.path("hits")
        .forEach(
            hit ->
                hits.add(
                    new Hit(
                        hit.path(0).asText(),
                        hit.path(1).asLong(),
                        (ArrayNode) hit.path(2),
                        frames.bodies().get(hits.size()))));
    return new Page(
        hits,
        head.path("more").asBoolean(),
        head.path("total").isNumber() ? head.path("total").asLong() : null);
  }

  public Page withTotal(@Nullable Long other) {
    return new Page(hits, more, other);
  }

  /** Where the next page starts, if there is one. */
  public Optional<JsonNode> next() {
    return more && !hits.isEmpty()
        ? Optional.of(hits.get(hits.size() - 1).position())
        : Optional.empty();
  }
}
