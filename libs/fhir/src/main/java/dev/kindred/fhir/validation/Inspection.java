package dev.kindred.fhir.validation;

import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;

/**
 * What a pass over a resource found, with the places where other definitions may apply.
 *
 * @param faulty the value that each error is in
 * @param resources the resource itself, and each one inside it
 * @param size the number of values
 */
public record Inspection(
    List<Issue> issues,
    List<TypedValue> faulty,
    List<TypedValue> resources,
    List<TypedValue> extensions,
    int size) {}
