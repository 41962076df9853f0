package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Checks a resource against the base definitions of its release. Thread-safe. */
public final class Validator {
  private static final Map<Release, Validator> SHARED = new ConcurrentHashMap<>();

  private final Definitions definitions;
  private final Invariants invariants;

  public Validator(Definitions definitions) {
    this.definitions = definitions;
    invariants = new Invariants(definitions);
  }

  /** The one that all callers share, so that a release's invariants are compiled once. */
  public static Validator of(Release release) {
    return SHARED.computeIfAbsent(release, key -> new Validator(Definitions.of(key)));
  }

  /**
   * All faults, errors first. The resource is valid if none {@linkplain Issue#isError is an error}:
   * a warning says that a rule could not be checked.
   */
  public List<Issue> validate(ObjectNode resource) {
    return inspect(TypedValue.resource(resource, definitions)).issues();
  }

  /** The same pass, from a resource or any other value of this release. */
  public Inspection inspect(TypedValue root) {
    return new ResourceWalk(invariants, new Findings()).inspect(root);
  }
}
