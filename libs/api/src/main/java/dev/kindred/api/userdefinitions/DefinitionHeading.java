package dev.kindred.api.userdefinitions;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.io.IOException;
import java.util.List;

/** The few elements by which a definition is found. They stay in memory, and the rest need not. */
public final class DefinitionHeading {
  private static final JsonFactory JSON = new JsonFactory();
  private static final List<String> NAMES =
      List.of(
          "resourceType id url version name title status type kind fhirVersion code base"
              .split(" "));

  private DefinitionHeading() {}

  public static ObjectNode of(ObjectNode resource) {
    return Json.object().<ObjectNode>setAll(resource).retain(NAMES);
  }

  /** Reads a whole JSON document without building its tree. Empty unless it is an object. */
  public static ObjectNode read(byte[] json) throws IOException {
    ObjectNode heading = Json.object();
    try (JsonParser parser = JSON.createParser(json)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          if (parser.nextToken() == JsonToken.VALUE_STRING && NAMES.contains(name)) {
            heading.put(name, parser.getText());
          }
          parser.skipChildren();
        }
      }
    }
    return heading;
  }

  public static String reference(JsonNode heading) {
    return heading.path("resourceType").asText() + "/" + heading.path("id").asText();
  }

  /** Its URL, with its version if it has one. */
  public static String canonical(JsonNode heading) {
    return heading.path("url").asText()
        + (heading.has("version") ? "|" + heading.path("version").asText() : "");
  }
}
