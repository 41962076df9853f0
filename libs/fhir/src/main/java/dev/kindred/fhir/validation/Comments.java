package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;

/** The member in which the JSON of DSTU2 and before keeps what are comments in XML. */
final class Comments {
  static final String NAME = "fhir_comments";

  private Comments() {}

  static boolean areIn(TypedValue value) {
    return value.definitions().release().hasEarlyJson() && value.members().has(NAME);
  }

  static void check(TypedValue owner, Findings findings) {
    JsonNode comments = owner.members().path(NAME);
    if (!comments.isArray() || !comments.valueStream().allMatch(JsonNode::isTextual)) {
      findings.errorIn(
          IssueType.STRUCTURE,
          owner,
          NAME,
          NAME,
          "found " + Findings.describe(comments) + "; allowed: an array of strings");
    }
  }
}
