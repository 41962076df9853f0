package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Activity;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.EnumMap;
import java.util.Map;

/** How many requests for each activity were refused for want of a valid token. */
public record RefusalCounts(Map<Activity, Long> counts) {

  /** As the gateway reports them to a service. */
  public byte[] encode() {
    ObjectNode json = Json.object();
    counts.forEach((activity, count) -> json.put(Short.toString(activity.code()), count));
    return Json.bytes(json);
  }

  public static RefusalCounts decode(byte[] encoded) {
    Map<Activity, Long> counts = new EnumMap<>(Activity.class);
    JsonReader.readTrusted(encoded)
        .forEachEntry(
            (code, count) -> counts.put(Activity.ofCode(Short.parseShort(code)), count.asLong()));
    return new RefusalCounts(counts);
  }
}
