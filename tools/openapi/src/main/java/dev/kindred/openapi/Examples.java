package dev.kindred.openapi;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.util.Map;
import org.eclipse.microprofile.openapi.models.media.Schema;

/**
 * An example for each schema that is a whole body. Without one, Swagger UI makes up its own from
 * every type that an extension can hold.
 */
final class Examples {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Examples() {}

  @SuppressWarnings("deprecation") // Its successor, `examples`, is not in OpenAPI 3.0.
  static void addTo(Map<String, Schema> schemas, Release release) {
    ObjectNode examples = Tables.read("examples.json");
    if (release != Release.R5) {
      // It has only those that differ.
      examples.setAll(Tables.read("examples-" + release.segment() + ".json"));
    }
    examples.set("StoredResource", examples.get("FamilyMemberHistory"));
    schemas.forEach(
        (name, schema) -> {
          String entries = name.replaceFirst("Bundle$", "");
          if (examples.get(entries.isEmpty() ? name : entries) instanceof ObjectNode example) {
            boolean isPage = !examples.has(name);
            schema.example(MAPPER.convertValue(isPage ? pageOf(example) : example, Object.class));
          }
        });
  }

  private static ObjectNode pageOf(ObjectNode resource) {
    String url = "https://kindred.example/fhir/" + resource.path("resourceType").asText();
    ObjectNode bundle = Json.resource("Bundle").put("type", "searchset").put("total", 1);
    bundle.putArray("link").addObject().put("relation", "self").put("url", url);
    ObjectNode entry = bundle.putArray("entry").addObject();
    entry.put("fullUrl", url + "/" + resource.path("id").asText()).set("resource", resource);
    entry.putObject("search").put("mode", "match");
    return bundle;
  }
}
