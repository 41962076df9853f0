package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.RestfulReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a Reference may point at in the target release. */
final class ReferenceTargets {
  private ReferenceTargets() {}

  static boolean allows(Property element, JsonNode reference, ResourceConversion run) {
    List<String> allowed = element.type().targets();
    if (allowed.isEmpty()) {
      return true;
    }
    String named = named(reference.path("reference").asText(), run);
    String stated = reference.path("type").textValue();
    return (named == null || allowed.contains(named))
        && (stated == null || allowed.contains(RestfulReference.typeName(stated)));
  }

  private static @Nullable String named(String text, ResourceConversion run) {
    if (text.startsWith("#")) {
      return run.localType(text.substring(1));
    }
    return RestfulReference.of(text, run.direction().target())
        .or(() -> RestfulReference.of(text, run.direction().source()))
        .map(RestfulReference::type)
        .orElse(null);
  }

  /**
   * The children of a Reference that name a type which the target lacks, or that an edit changed.
   */
  static List<String> unfitParts(JsonNode reference, ResourceConversion run) {
    Definitions target = run.direction().target();
    String text = reference.path("reference").textValue();
    String type = reference.path("type").textValue();
    List<String> parts = new ArrayList<>(0);
    if (text != null && !isReadable(text, target)) {
      parts.add("reference");
    }
    if (type != null
        && !isPossible(
            RestfulReference.typeName(type), text == null ? null : named(text, run), target)) {
      parts.add("type");
    }
    return parts;
  }

  private static boolean isPossible(String stated, @Nullable String named, Definitions target) {
    return (named == null || named.equals(stated))
        && (target.isResourceType(stated) || RestfulReference.isAbsolute(stated));
  }

  private static boolean isReadable(String text, Definitions target) {
    int query = text.indexOf('?');
    return text.startsWith("#")
        || (query > 0 && target.isResourceType(text.substring(0, query)))
        || RestfulReference.of(text, target).isPresent()
        || (RestfulReference.isAbsolute(text) && text.indexOf(' ') < 0);
  }
}
