package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A message between the gateway and a service: a line of JSON, then bodies that stay unparsed. */
public record Frames(ObjectNode head, List<byte[]> bodies) {
  private static final String LENGTHS = "lengths";

  public byte[] encode() {
    ObjectNode whole = Json.object().setAll(head);
    ArrayNode lengths = whole.putArray(LENGTHS);
    bodies.forEach(body -> lengths.add(body.length));
    byte[] line = Json.bytes(whole);
    ByteBuffer bytes =
        ByteBuffer.allocate(line.length + 1 + bodies.stream().mapToInt(body -> body.length).sum())
            .put(line)
            .put((byte) '\n');
    bodies.forEach(bytes::put);
    return bytes.array();
  }

  public static Frames decode(byte[] encoded) {
    int offset = 0;
    while (encoded[offset] != '\n') {
      offset++;
    }
    ObjectNode head = JsonReader.readTrusted(Arrays.copyOf(encoded, offset++));
    List<byte[]> bodies = new ArrayList<>();
    for (JsonNode length : head.path(LENGTHS)) {
      bodies.add(Arrays.copyOfRange(encoded, offset, offset + length.asInt()));
      offset += length.asInt();
    }
    return new Frames(head, bodies);
  }

  public static ObjectNode ofTexts(Map<String, String> texts) {
    ObjectNode object = Json.object();
    texts.forEach(object::put);
    return object;
  }

  public static Map<String, String> texts(JsonNode object) {
    Map<String, String> texts = new LinkedHashMap<>();
    object.forEachEntry((name, value) -> texts.put(name, value.asText()));
    return texts;
  }
}
