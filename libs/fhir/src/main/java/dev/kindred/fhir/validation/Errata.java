package dev.kindred.fhir.validation;

import dev.kindred.fhir.definitions.Constraint;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.Set;

/** Where R5's published definitions refuse data that their own words allow. */
final class Errata {
  private static final Set<String> SHORT_FORMATS = Set.of("xml", "json", "ttl");

  private static final Set<String> FORMAT_ELEMENTS =
      Set.of("CapabilityStatement.format", "Conformance.format");

  private Errata() {}

  static String expression(Constraint constraint) {
    String published = constraint.expression();
    return switch (constraint.key()) {
      // These two compare a whole collection with one value.
      case "bdl-14" -> "type = 'history' implies entry.request.all(method != 'PATCH')";
      case "bdl-16" -> "issues.issue.all(severity = 'information' or severity = 'warning')";
      // R4 forgets that an entry may have no fullUrl; R4B corrects it.
      case "bdl-8" -> "fullUrl.exists() implies fullUrl.contains('/_history/').not()";
      // Before R5 these give no result, or fail, where an optional element is absent or repeats.
      case "md-1" -> "max.empty() or " + published;
      case "ras-2" -> "probability.ofType(decimal).all($this <= 100)";
      case "tim-9" ->
          "offset.empty() or (when.exists() and when.all(($this in ('C' | 'CM' | 'CD' | 'CV')).not()))";
      // FHIR's type is written in lower case.
      case "que-7" -> published.replace("is Boolean", "is boolean");
      // R4 forgets contained value sets.
      case "eld-12" ->
          published.replace(
              "valueSet.startsWith('urn:')",
              "valueSet.startsWith('urn:') or valueSet.startsWith('#')");
      // A string in double quotes is not FHIRPath.
      case "eld-11" -> published.replace("\":\"", "':'");
      // Abstract types such as Resource have profiles too.
      case "opd-3" -> published.replace("/resource-types", "/all-resource-types");
      default -> published;
    };
  }

  /** The element is bound to MIME types, but its comment adds three short names. */
  static boolean allowsCode(TypedValue value) {
    Property property = value.property();
    return property != null
        && FORMAT_ELEMENTS.contains(property.element().path())
        && SHORT_FORMATS.contains(value.json().asText());
  }
}
