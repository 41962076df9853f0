package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Release;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A StructureDefinition, ValueSet or CodeSystem.
 *
 * @param source gives its JSON, on first use and perhaps again; nothing changes what it gives
 */
public record CanonicalResource(
    Release release, String type, String url, @Nullable String version, Supplier<JsonNode> source) {

  public static CanonicalResource of(JsonNode resource, Release release) {
    return new CanonicalResource(
        release,
        resource.path("resourceType").asText(),
        resource.path("url").asText(),
        resource.path("version").textValue(),
        () -> resource);
  }

  public JsonNode json() {
    return source.get();
  }

  /** Whether it has this version, or one that continues it, as 1.2.3 does 1.2, or none. */
  boolean hasVersion(String wanted) {
    return version == null || (version + ".").startsWith(wanted + ".");
  }
}
