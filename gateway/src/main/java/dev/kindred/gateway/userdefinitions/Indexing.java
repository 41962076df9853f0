package dev.kindred.gateway.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import java.util.Map;

/**
 * How far one SearchParameter is indexed.
 *
 * @param types what its service says of each base; missing while that service lacks the parameter
 */
record Indexing(boolean retired, Map<StoredType, JsonNode> types) {
  boolean isUnderWay() {
    return types.values().stream().anyMatch(type -> state(type).equals("indexing"));
  }

  private String state() {
    if (retired) {
      return "retired";
    }
    return types.values().stream().anyMatch(JsonNode::isMissingNode)
        ? "waiting"
        : isUnderWay() ? "indexing" : "ready";
  }

  private static String state(JsonNode type) {
    return type.isMissingNode() ? "waiting" : type.path("ready").asBoolean() ? "ready" : "indexing";
  }

  /** Such as {@code indexing; percent=40; failed=2}. */
  String header() {
    int percent =
        types.values().stream().mapToInt(type -> type.path("percent").asInt()).min().orElse(100);
    long failed = types.values().stream().mapToLong(type -> type.path("failed").asLong()).sum();
    return state()
        + (state().equals("indexing") ? "; percent=" + percent : "")
        + (failed > 0 ? "; failed=" + failed : "");
  }

  ObjectNode parameters() {
    ObjectNode parameters = Json.resource("Parameters");
    ArrayNode listed = parameters.putArray("parameter");
    named(listed, "status").put("valueCode", state());
    types.forEach(
        (type, progress) -> {
          ArrayNode parts = named(listed, "base").putArray("part");
          named(parts, "type").put("valueCode", type.fhirName());
          named(parts, "status").put("valueCode", state(progress));
          for (String figure : List.of("percent", "examined", "failed")) {
            if (progress.has(figure)) {
              named(parts, figure).set("valueInteger", progress.get(figure));
            }
          }
        });
    return parameters;
  }

  private static ObjectNode named(ArrayNode list, String name) {
    return list.addObject().put("name", name);
  }
}
