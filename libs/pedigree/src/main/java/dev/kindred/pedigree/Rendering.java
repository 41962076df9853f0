package dev.kindred.pedigree;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;

/**
 * A family in one format.
 *
 * @param body UTF-8 text
 * @param report warnings about what the format could not carry, which the caller must pass on
 */
public record Rendering(String mediaType, byte[] body, List<Issue> report) {
  static Rendering text(String file) {
    return new Rendering("text/plain; charset=utf-8", file.getBytes(UTF_8), List.of());
  }

  public static Rendering json(JsonNode tree) {
    return new Rendering("application/json", Json.bytes(tree), List.of());
  }

  public static Rendering svg(String picture) {
    return new Rendering("image/svg+xml", picture.getBytes(UTF_8), List.of());
  }

  public String text() {
    return new String(body, UTF_8);
  }
}
