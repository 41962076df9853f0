package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.subscription.Notification;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a caller may see now of some events, by their places in the log.
 *
 * @param upTo the last place that is dealt with; later ones did not fit
 */
public record ShownEvents(Map<Long, Notification.Focus> foci, long upTo) {
  public static final ShownEvents NONE = new ShownEvents(Map.of(), Long.MAX_VALUE);

  public byte[] encode() {
    ObjectNode head = Json.object().put("upTo", upTo);
    ArrayNode names = head.putArray("names");
    List<byte[]> entries = new ArrayList<>();
    foci.forEach(
        (seq, focus) -> {
          names.addArray().add(seq).add(focus.reference()).add(focus.version());
          entries.add(focus.entry());
        });
    return new Frames(head, entries).encode();
  }

  public static ShownEvents decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    Map<Long, Notification.Focus> foci = new HashMap<>();
    for (int i = 0; i < frames.bodies().size(); i++) {
      JsonNode name = frames.head().path("names").path(i);
      foci.put(
          name.path(0).asLong(),
          new Notification.Focus(
              name.path(1).asText(), name.path(2).asLong(), frames.bodies().get(i)));
    }
    return new ShownEvents(foci, frames.head().path("upTo").asLong());
  }
}
