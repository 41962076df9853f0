package dev.kindred.fhir.fhirpath;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;

/** Finds the entry of a Bundle that a reference means (FHIR bundle.html#references). */
final class BundleEntries {
  private BundleEntries() {}

  /** The resources by their {@code fullUrl}; one that has none, by its type and id. */
  static Map<String, TypedValue> index(TypedValue bundle) {
    Map<String, TypedValue> byName = new HashMap<>();
    for (TypedValue entry : bundle.children("entry")) {
      for (TypedValue resource : entry.children("resource")) {
        String url = entry.json().path("fullUrl").asText(relativeName(resource));
        byName.putIfAbsent(url, resource);
        JsonNode version = resource.json().path("meta").path("versionId");
        if (version.isTextual()) {
          byName.putIfAbsent(url + "/_history/" + version.textValue(), resource);
        }
      }
    }
    return byName;
  }

  /** A relative reference takes the base of the entry that it stands in, if that has one. */
  static String absolute(String reference, TypedValue entry, TypedValue resource) {
    String url = entry.json().path("fullUrl").asText();
    String own = relativeName(resource);
    return RestfulReference.isAbsolute(reference) || !url.endsWith("/" + own)
        ? reference
        : url.substring(0, url.length() - own.length()) + reference;
  }

  private static String relativeName(TypedValue resource) {
    return resource.type() + "/" + resource.json().path("id").asText();
  }
}
