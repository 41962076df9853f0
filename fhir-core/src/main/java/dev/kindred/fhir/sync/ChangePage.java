package dev.kindred.fhir.sync;

import dev.kindred.fhir.json.Frames;
import dev.kindred.fhir.json.Json;
import java.util.List;

/** One service's changes to a family, as Bundle entries, and the position after them. */
public record ChangePage(List<byte[]> entries, SyncPosition reached, boolean more) {
  public byte[] encode() {
    return new Frames(Json.object().put("more", more).set("reached", reached.json()), entries)
        .encode();
  }

  public static ChangePage decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    return new ChangePage(
        frames.bodies(),
        SyncPosition.of(frames.head().path("reached")),
        frames.head().path("more").asBoolean());
  }
}
