package dev.kindred.store.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.Frames;
import dev.kindred.api.userdefinitions.DeflatedJson;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * What a copy of the definitions lacks, in the order of the revisions.
 *
 * @param after the revision that the copy must be at
 * @param replacing whether the copy is ahead, as after a restore of the source, and so starts anew
 */
public record DefinitionChanges(long after, boolean replacing, List<UserDefinition> definitions) {
  public byte[] encode() {
    ObjectNode json = Json.object().put("after", after).put("replacing", replacing);
    ArrayNode listed = json.putArray("definitions");
    definitions.forEach(
        each ->
            listed
                .addObject()
                .put("type", each.type())
                .put("id", each.id())
                .put("revision", each.revision())
                .put("version", each.version())
                .put("updated", each.updated().toString())
                .put("release", each.release().name())
                .put("heading", each.heading()));
    List<byte[]> bodies =
        definitions.stream()
            .map(each -> each.resource() == null ? new byte[0] : each.resource().bytes())
            .toList();
    return new Frames(json, bodies).encode();
  }

  public static DefinitionChanges decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    ObjectNode json = frames.head();
    List<UserDefinition> definitions = new ArrayList<>();
    for (JsonNode each : json.path("definitions")) {
      byte[] body = frames.bodies().get(definitions.size());
      definitions.add(
          new UserDefinition(
              each.path("type").asText(),
              each.path("id").asText(),
              each.path("revision").asLong(),
              each.path("version").asLong(),
              Instant.parse(each.path("updated").asText()),
              Release.valueOf(each.path("release").asText()),
              each.path("heading").textValue(),
              body.length == 0 ? null : new DeflatedJson(body)));
    }
    return new DefinitionChanges(
        json.path("after").asLong(), json.path("replacing").asBoolean(), definitions);
  }

  /** The revision that the copy is at once it has these. */
  long revision() {
    return definitions.isEmpty()
        ? (replacing ? 0 : after)
        : definitions.get(definitions.size() - 1).revision();
  }
}
