package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A service's answer to a {@link TransactionPart}.
 *
 * @param stored false if what the other service assumed was wrong, and so nothing was done
 * @param links the targets of this service's links
 * @param entries the response entries, by their place in the Bundle
 * @param replayed whether it is the kept result of an earlier request with the same key
 */
public record PartResult(
    boolean stored, Map<String, String> links, Map<Integer, byte[]> entries, boolean replayed) {
  public PartResult(boolean stored, Map<String, String> links, Map<Integer, byte[]> entries) {
    this(stored, links, entries, false);
  }

  public byte[] encode() {
    ObjectNode head = Json.object().put("stored", stored);
    head.set("links", Frames.ofTexts(links));
    entries.keySet().forEach(head.putArray("places")::add);
    return new Frames(head, List.copyOf(entries.values())).encode();
  }

  public static PartResult decode(byte[] encoded, boolean replayed) {
    Frames frames = Frames.decode(encoded);
    Map<Integer, byte[]> entries = new LinkedHashMap<>();
    frames
        .head()
        .path("places")
        .forEach(place -> entries.put(place.asInt(), frames.bodies().get(entries.size())));
    return new PartResult(
        frames.head().path("stored").asBoolean(),
        Frames.texts(frames.head().path("links")),
        entries,
        replayed);
  }
}
