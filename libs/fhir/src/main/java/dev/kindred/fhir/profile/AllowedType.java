package dev.kindred.fhir.profile;

import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.List;

/**
 * A type that a profile allows for an element.
 *
 * @param profiles a value conforms to one of these, if there are any
 * @param targets what a reference points at conforms to one of these, if there are any
 * @param aggregation where a target may be: contained, referenced or bundled; empty for anywhere
 * @param versioning whether a reference is specific to a version, independent of it, or either
 */
record AllowedType(
    String code,
    List<String> profiles,
    List<String> targets,
    List<String> aggregation,
    String versioning) {

  static AllowedType plain(String code) {
    return new AllowedType(code, List.of(), List.of(), List.of(), "");
  }

  /** What this leaves unsaid stays as the profile below it has it. */
  AllowedType over(AllowedType inherited) {
    return new AllowedType(
        code,
        profiles.isEmpty() ? inherited.profiles : profiles,
        targets.isEmpty() ? inherited.targets : targets,
        aggregation.isEmpty() ? inherited.aggregation : aggregation,
        versioning.isEmpty() ? inherited.versioning : versioning);
  }

  boolean limitsReferences() {
    return !targets.isEmpty() || !aggregation.isEmpty() || !versioning.isEmpty();
  }

  boolean takes(TypedValue value) {
    Property property = value.property();
    if (value.isResource()) {
      return value.definitions().isA(value.type(), code);
    }
    return property == null
        || !property.element().isChoice()
        || code.equals(value.type())
        // An R5 extension gives its two halves to the releases that lack the type.
        || (code.equals("CodeableReference") && isHalfOfCodeableReference(value));
  }

  private static boolean isHalfOfCodeableReference(TypedValue value) {
    return (value.type().equals("CodeableConcept") || value.type().equals("Reference"))
        && value.definitions().type("CodeableReference").isEmpty();
  }
}
