package dev.kindred.api.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import org.jspecify.annotations.Nullable;

/**
 * Generated clients write an unset property as {@code []} or {@code null}, which FHIR JSON forbids.
 * In a resource that is labelled plain {@code application/json}, both count as absent.
 */
final class PlainJson {
  private PlainJson() {}

  static JsonNode read(byte[] utf8, @Nullable MediaType label) {
    JsonNode tree = JsonReader.read(utf8);
    if (label != null && label.name().equals("application/json") && tree.has("resourceType")) {
      dropUnset(tree);
    }
    return tree;
  }

  /** A null in an array stays, as it aligns {@code given} with {@code _given}. */
  private static void dropUnset(JsonNode node) {
    if (node instanceof ObjectNode object) {
      object.removeIf(value -> value.isNull() || (value.isArray() && value.isEmpty()));
    }
    node.forEach(PlainJson::dropUnset);
  }
}
