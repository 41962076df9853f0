package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.changes.SyncPosition;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.LocalBases;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One service's changes, as Bundle entries, and the position after them.
 *
 * @param survivor the key of the patient into whom this one was merged
 */
public record ChangePage(
    List<byte[]> entries,
    SyncPosition reached,
    boolean more,
    LocalBases bases,
    @Nullable String survivor) {
  public byte[] encode() {
    ObjectNode head =
        Json.object().put("more", more).put("survivor", survivor).set("reached", reached.json());
    bases.addTo(head);
    return new Frames(head, entries).encode();
  }

  public static ChangePage decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    return new ChangePage(
        frames.bodies(),
        SyncPosition.of(frames.head().path("reached")),
        frames.head().path("more").asBoolean(),
        LocalBases.in(frames.head()),
        frames.head().path("survivor").textValue());
  }
}
