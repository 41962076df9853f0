package dev.kindred.openapi;

import static dev.kindred.openapi.Schemas.ANY;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The rows of {@code operations.yaml}, with their placeholders filled in. */
final class Operations {
  private static final JsonNode TABLE = Tables.read("operations.yaml");

  private Operations() {}

  /**
   * Takes the type that stands for {@code {type}} or {@code {definition}} in the route. Gives
   * nothing if the release lacks the route.
   */
  static Optional<JsonNode> of(Interaction interaction, String type, Release release) {
    ObjectNode row =
        TABLE.path("interactions").get(interaction.name()) instanceof ObjectNode given
            ? given.deepCopy()
            : asDefined(interaction);
    JsonNode own = row.path(release.segment());
    if (own.asText().equals("absent")) {
      return Optional.empty();
    }
    own.forEachEntry(row::set);
    String schema = interaction.template().contains("{definition}") ? ANY : type;
    return Optional.of(filled(row, Map.of("<type>", type, "<schema>", schema)));
  }

  static JsonNode smartConfiguration() {
    return TABLE.path("smartConfiguration");
  }

  /** The rows of an earlier release, by method and path. */
  static JsonNode of(Release release) {
    return filled(
        TABLE.path("earlierReleases"),
        Map.of(
            "<release>", release.displayName(),
            "<name>", release.displayName().replaceAll("\\W", "").replace("draft", "Draft"),
            "<version>", release.fhirVersion(),
            "<mediaType>",
                release.isOlderThan(Release.STU3)
                    ? "application/json+fhir"
                    : Format.JSON.mediaType()));
  }

  /** All that an operation needs, unless its replies call for more than its definition tells. */
  private static ObjectNode asDefined(Interaction operation) {
    OperationDefinition definition = OperationDefinition.of(operation);
    String id =
        Pattern.compile("_(.)")
            .matcher(operation.name().toLowerCase(Locale.ROOT))
            .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
    ObjectNode row = JsonNodeFactory.instance.objectNode().put("id", id + "<type>");
    row.put("summary", definition.resource().path("description").asText());
    for (JsonNode result : definition.parameters("out").limit(1).toList()) {
      row.withObject("/replies")
          .putObject("200")
          .put("text", result.path("documentation").asText())
          .put("body", result.path("type").asText());
    }
    if (operation.takesResource()) {
      row.put("optionalBody", ANY);
    }
    if (!operation.isSafe()) {
      row.putArray("with").add("Idempotency-Key");
    }
    return row;
  }

  private static JsonNode filled(JsonNode row, Map<String, String> values) {
    String json = row.toString();
    for (var value : values.entrySet()) {
      json = json.replace(value.getKey(), value.getValue());
    }
    return JsonReader.read(json);
  }
}
