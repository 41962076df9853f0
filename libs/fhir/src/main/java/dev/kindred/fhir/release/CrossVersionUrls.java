package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The URLs of the extensions that conversion writes (FHIR versions.html#extensions). */
final class CrossVersionUrls {
  static final String OWN = "https://kindred.example/fhir/StructureDefinition/";

  /** Names the type of a value that is spread over sub-extensions. */
  static final String DATATYPE = "http://hl7.org/fhir/StructureDefinition/_datatype";

  /** Its value is the URL of an extension whose content the record's own elements repeat. */
  static final String MIRRORED = OWN + "mirrored";

  /** Marks a stand-in. Its value is the version that had no value for the element. */
  static final String DEFAULTED = OWN + "defaulted";

  /** Refers to a contained resource to which nothing else does any more. */
  static final String UNREFERENCED = OWN + "unreferenced";

  private static final Map<Release, String> PREFIXES =
      Arrays.stream(Release.values())
          .collect(Collectors.toUnmodifiableMap(release -> release, CrossVersionUrls::prefix));

  private CrossVersionUrls() {}

  private static String prefix(Release release) {
    return release.isOlderThan(Release.DSTU2)
        ? OWN + release.fhirVersion() + "-"
        : "http://hl7.org/fhir/" + release.mediaTypeVersion() + "/StructureDefinition/extension-";
  }

  /** R4B repeats R4's elements, and sharing their URLs lets a record read alike in both. */
  static Release label(Release release) {
    return release == Release.R4B ? Release.R4 : release;
  }

  static String url(Release release, String path) {
    return PREFIXES.get(label(release)) + path.replace("[x]", "");
  }

  /** The release whose element an extension of this URL carries. */
  static @Nullable Release origin(String url) {
    for (Map.Entry<Release, String> prefix : PREFIXES.entrySet()) {
      if (url.startsWith(prefix.getValue())) {
        return prefix.getKey();
      }
    }
    return null;
  }

  /** The element's path, if the extension carries one of this release. */
  static @Nullable String path(Release release, JsonNode extension) {
    String url = extension.path("url").asText();
    Release origin = origin(url);
    if (origin == null || label(origin) != label(release)) {
      return null;
    }
    String path = url.substring(prefix(origin).length());
    return path.replace("[x]", "").replace("%5Bx%5D", "");
  }

  /**
   * The child that a sub-extension carries: its URL is the bare name, or in some tools the full
   * one. Null for an extension of the carried value itself.
   */
  static @Nullable String childName(JsonNode part, JsonNode carrier) {
    String url = part.path("url").asText();
    String outer = carrier.path("url").asText();
    if (url.indexOf(':') >= 0 && !(origin(outer) != null && url.startsWith(outer + "."))) {
      return null;
    }
    return ConversionPlan.lastName(url).replace("[x]", "").replace("%5Bx%5D", "");
  }

  static @Nullable String statedType(JsonNode carrier) {
    for (JsonNode part : carrier.path("extension")) {
      if (part.path("url").asText().equals(DATATYPE)) {
        return part.path("valueString").asText();
      }
    }
    return null;
  }

  static ObjectNode mirrorMark(String url) {
    return Json.object().put("url", MIRRORED).put("valueUri", url);
  }
}
