package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.terminology.Codes;
import dev.kindred.fhir.terminology.Membership;
import dev.kindred.fhir.terminology.ValueSet;
import java.util.Optional;

/** Checks a coded value against its element's required binding. */
final class Bindings {

  private Bindings() {}

  static Optional<ValueSet> valueSet(Element element, Definitions definitions) {
    return Optional.ofNullable(element.requiredValueSet())
        .flatMap(definitions.terminology()::valueSet);
  }

  static void check(TypedValue value, Findings findings) {
    Property property = value.property();
    String url = property == null ? null : property.element().requiredValueSet();
    if (url == null || Errata.allowsCode(value)) {
      return;
    }
    JsonNode coded = value.json();
    ValueSet valueSet = value.definitions().terminology().valueSet(url).orElse(null);
    Membership membership = valueSet == null ? Membership.UNKNOWN : valueSet.contains(coded);
    if (valueSet == null || membership == Membership.UNKNOWN) {
      findings.notChecked(url, value, "not checked, since the codes of " + url + " are not loaded");
    } else if (membership == Membership.NOT_MEMBER) {
      String systems =
          coded.isTextual() ? "" : " (system " + String.join(" or ", valueSet.systems()) + ")";
      findings.error(
          IssueType.CODE_INVALID,
          value,
          "found " + Codes.describe(coded) + "; allowed: " + valueSet.describe() + systems);
    }
  }
}
