package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.CODES;
import static dev.kindred.fhir.release.MappingRow.Kind.FIRST;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MappingRow.Reshape;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The kinds of {@link MappingRow.Reshape} that more than one table needs. */
final class SharedMappings {
  private SharedMappings() {}

  static Reshape reshape(
      String path,
      String newer,
      String older,
      UnaryOperator<ObjectNode> down,
      UnaryOperator<ObjectNode> up,
      MappingRow.Kind kind) {
    return new Reshape(path, List.of(newer.split(" ")), List.of(older.split(" ")), down, up, kind);
  }

  /** Codes that change on the way down and on the way up. Any other stays as it is. */
  static Reshape codes(String path, Map<String, String> down, Map<String, String> up) {
    String name = ConversionPlan.lastName(path);
    return reshape(
        owner(path),
        name,
        name,
        part -> recoded(part, name, down),
        part -> recoded(part, name, up),
        CODES);
  }

  private static ObjectNode recoded(ObjectNode part, String name, Map<String, String> codes) {
    String other = codes.get(part.path(name).asText());
    return other == null ? part : Json.object().put(name, other);
  }

  /** Annotations, of which the older release has only the text of one. */
  static Reshape noteAsText(String path, String olderName) {
    String name = ConversionPlan.lastName(path);
    return reshape(
        owner(path),
        name,
        olderName,
        part -> Fragments.renamed(part.path(name).path(0), "text", olderName),
        part -> {
          ObjectNode newer = Json.object();
          Fragments.add(newer, name, Fragments.renamed(part, olderName, "text"));
          return newer;
        },
        FIRST);
  }

  static String owner(String path) {
    return path.substring(0, path.lastIndexOf('.'));
  }
}
