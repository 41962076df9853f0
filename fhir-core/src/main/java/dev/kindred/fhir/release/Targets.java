package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.ReferenceTarget;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a Reference may point at in the target release. */
final class Targets {
  private Targets() {}

  static boolean allows(Property element, JsonNode reference, Run run) {
    List<String> allowed = element.type().targets();
    if (allowed.isEmpty()) {
      return true;
    }
    String named = named(reference.path("reference").asText(), run);
    String stated = reference.path("type").textValue();
    return (named == null || allowed.contains(named))
        && (stated == null || allowed.contains(ReferenceTarget.typeName(stated)));
  }

  private static @Nullable String named(String text, Run run) {
    if (text.startsWith("#")) {
      return run.localType(text.substring(1));
    }
    return ReferenceTarget.of(text, run.direction().target())
        .or(() -> ReferenceTarget.of(text, run.direction().source()))
        .map(ReferenceTarget::type)
        .orElse(null);
  }

  /**
   * The children of a Reference that name a type which the target lacks, or that an edit changed.
   */
  static List<String> unfitParts(JsonNode reference, Run run) {
    Definitions target = run.direction().target();
    String text = reference.path("reference").textValue();
    String type = reference.path("type").textValue();
    List<String> parts = new ArrayList<>(0);
    if (text != null && !isReadable(text, target)) {
      parts.add("reference");
    }
    if (type != null
        && !isPossible(
            ReferenceTarget.typeName(type), text == null ? null : named(text, run), target)) {
      parts.add("type");
    }
    return parts;
  }

  private static boolean isPossible(String stated, @Nullable String named, Definitions target) {
    return (named == null || named.equals(stated))
        && (target.isResourceType(stated) || ReferenceTarget.isAbsolute(stated));
  }

  private static boolean isReadable(String text, Definitions target) {
    int query = text.indexOf('?');
    return text.startsWith("#")
        || (query > 0 && target.isResourceType(text.substring(0, query)))
        || ReferenceTarget.of(text, target).isPresent()
        || (ReferenceTarget.isAbsolute(text) && text.indexOf(' ') < 0);
  }
}
