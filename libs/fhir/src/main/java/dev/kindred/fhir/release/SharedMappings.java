package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The kinds of {@link MappingRow.Reshape} that more than one table needs. */
final class SharedMappings {
  private SharedMappings() {}

  static MappingRow.Reshape reshape(
      String path,
      String newer,
      String older,
      UnaryOperator<ObjectNode> down,
      UnaryOperator<ObjectNode> up,
      MappingRow.Kind kind) {
    return new MappingRow.Reshape(
        path, List.of(newer.split(" ")), List.of(older.split(" ")), down, up, kind);
  }

  /** Codes that change on the way down and on the way up. Any other stays as it is. */
  static MappingRow.Reshape codes(String path, Map<String, String> down, Map<String, String> up) {
    String name = ConversionPlan.lastName(path);
    return reshape(
        owner(path),
        name,
        name,
        part -> recoded(part, name, down),
        part -> recoded(part, name, up),
        MappingRow.Kind.CODES);
  }

  private static ObjectNode recoded(ObjectNode part, String name, Map<String, String> codes) {
    String other = codes.get(part.path(name).asText());
    return other == null ? part : Json.object().put(name, other);
  }

  /** Annotations, of which the older release has only the text of one. */
  static MappingRow.Reshape noteAsText(String path, String olderName) {
    String name = ConversionPlan.lastName(path);
    return reshape(
        owner(path),
        name,
        olderName,
        part -> {
          ObjectNode older = Json.object();
          Fragments.transfer(part.path(name).path(0), "text", older, olderName);
          return older;
        },
        part -> {
          ObjectNode note = Json.object();
          Fragments.transfer(part, olderName, note, "text");
          ObjectNode newer = Json.object();
          Fragments.add(newer, name, note);
          return newer;
        },
        MappingRow.Kind.FIRST);
  }

  static String owner(String path) {
    return path.substring(0, path.lastIndexOf('.'));
  }
}
