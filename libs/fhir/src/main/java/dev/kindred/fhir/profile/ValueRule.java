package dev.kindred.fhir.profile;

import dev.kindred.fhir.fhirpath.TypedValue;

/** A rule about one value by itself. */
interface ValueRule {
  /** Reports to the check what is wrong with the value, in the name of the element's rule. */
  void check(TypedValue value, ElementRule rule, ProfileCheck check);
}
