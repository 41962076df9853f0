package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.validation.Inspection;
import dev.kindred.fhir.validation.Location;
import dev.kindred.fhir.validation.Validator;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks resources against their release, their profiles and their extensions. Thread-safe. */
public final class ProfileValidator {
  private static final int MAX_UNKNOWN = 100;

  /** Looking for a definition costs about as much as checking this many values. */
  private static final int STEPS_PER_PROFILE = 300;

  private final DefinitionRegistry registry;
  private final ReleaseViews views;

  public ProfileValidator(DefinitionRegistry registry, ReleaseViews views) {
    this.registry = registry;
    this.views = views;
  }

  /** Applies these profiles as well as those in {@code meta.profile}. */
  public ValidationResult check(ObjectNode resource, Release release, List<String> profiles) {
    return check(resource, release, profiles, Budget.ofRequest());
  }

  /** The same for one of the records of a request, which share its budget. */
  public ValidationResult check(
      ObjectNode resource, Release release, List<String> profiles, Budget budget) {
    return check(resource, release, profiles, budget, StoredFaults.NONE);
  }

  /** The same for an update of {@code stored}, whose {@link StoredFaults} are only warnings. */
  public ValidationResult checkUpdate(
      ObjectNode resource,
      ObjectNode stored,
      Release release,
      List<String> profiles,
      Budget budget) {
    Inspection before =
        Validator.of(release).inspect(TypedValue.resource(stored, Definitions.of(release)));
    StoredFaults faults;
    try {
      faults =
          StoredFaults.among(
              before.extensions(),
              registry.profiles(),
              new ProfileCheck(release, views, before, budget));
    } catch (TooCostly e) {
      faults = StoredFaults.NONE;
    }
    return check(resource, release, profiles, budget, faults);
  }

  private ValidationResult check(
      ObjectNode resource,
      Release release,
      List<String> profiles,
      Budget budget,
      StoredFaults stored) {
    TypedValue root = TypedValue.resource(resource, Definitions.of(release));
    Inspection base = Validator.of(release).inspect(root);
    if (base.resources().isEmpty()
        || (profiles.isEmpty()
            && base.extensions().isEmpty()
            && base.resources().stream()
                .noneMatch(one -> one.json().path("meta").has("profile")))) {
      return new ValidationResult(base.issues(), List.of(), List.of());
    }
    ProfileCheck check = new ProfileCheck(release, views, base, budget);
    ProfileIssues report = check.report();
    List<ValidationResult.UnknownProfile> unknown = new ArrayList<>();
    try {
      List<String> named = profiles;
      for (TypedValue each : base.resources()) {
        checkResource(each, named, check, unknown);
        named = List.of();
      }
      check.scope().begin(null);
      for (TypedValue extension : base.extensions()) {
        if (stored.include(extension)) {
          ExtensionCheck.reportKept(extension, check);
        } else {
          ExtensionCheck.check(extension, registry.profiles(), check);
        }
      }
    } catch (TooCostly e) {
      report.add(
          Issue.error(
              IssueType.TOO_COSTLY, root.type(), "a profile or an extension " + e.getMessage()));
    }
    return new ValidationResult(base.issues(), report.issues(), unknown);
  }

  private void checkResource(
      TypedValue resource,
      List<String> named,
      ProfileCheck check,
      List<ValidationResult.UnknownProfile> unknown) {
    // By canonical, its place in meta.profile; -1 for one that the caller named.
    Map<String, Integer> wanted = new LinkedHashMap<>();
    named.forEach(canonical -> wanted.put(canonical, -1));
    JsonNode declared = resource.json().path("meta").path("profile");
    for (int i = 0; i < declared.size(); i++) {
      if (declared.path(i).isTextual()) {
        wanted.putIfAbsent(declared.path(i).textValue(), i);
      }
    }
    Set<ElementRule> applied = new HashSet<>();
    wanted.forEach(
        (canonical, index) -> {
          check.spend(STEPS_PER_PROFILE);
          ElementRule root =
              registry
                  .profiles()
                  .rule(canonical, check.sentAs())
                  .filter(rule -> rule.parent == null)
                  .orElse(null);
          if (root == null && (index < 0 || unknown.size() < MAX_UNKNOWN)) {
            unknown.add(
                new ValidationResult.UnknownProfile(
                    canonical,
                    index < 0
                        ? null
                        : Location.of(resource).expression() + ".meta.profile[" + index + "]"));
          } else if (root != null && applied.add(root)) {
            check.scope().begin(root.profile);
            check.applyProfile(root, resource);
          }
        });
  }
}
