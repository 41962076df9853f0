package dev.kindred.api.userdefinitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.profile.ProfileValidator;
import dev.kindred.fhir.profile.ValidationResult;
import dev.kindred.fhir.release.Conversion;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds records to the profiles and extensions that are in force. Thread-safe. */
public final class ProfileEnforcement {
  private static final int MAX_REMEMBERED = 2000;
  private static final int MAX_REMEMBERED_LENGTH = 300;
  private static final List<String> EXTENSIONS = List.of("extension", "modifierExtension");

  private final DefinitionLibrary library;
  private final ProfilePolicy policy;
  private final ProfileValidator checker;

  /** The extensions that a check has met, and so compiled. None where a user's rules may apply. */
  private final Map<Release, Set<String>> met = new EnumMap<>(Release.class);

  public ProfileEnforcement(DefinitionLibrary library, ProfilePolicy policy) {
    this.library = library;
    this.policy = policy;
    checker = new ProfileValidator(library.registry(), ProfileEnforcement::view);
    for (Release release : Release.values()) {
      met.put(release, ConcurrentHashMap.newKeySet());
    }
  }

  private static Optional<ObjectNode> view(ObjectNode resource, Release from, Release to) {
    try {
      return Optional.of(Conversion.convert(resource, from, to));
    } catch (Refusal inconvertible) {
      return Optional.empty();
    }
  }

  public DefinitionLibrary library() {
    return library;
  }

  public ProfilePolicy policy() {
    return policy;
  }

  public ProfileValidator checker() {
    return checker;
  }

  /**
   * The warnings on a record that may be stored. A fault against its release is a 400, and one
   * against a profile a 422.
   *
   * @param stored the version that it replaces, in the request's release, if that is at hand
   * @param beforeCompiling runs first if the check may have to load and compile a definition, or
   *     run a user's
   */
  public List<Issue> admit(
      FhirRequest request,
      ObjectNode resource,
      @Nullable Supplier<ObjectNode> stored,
      Runnable beforeCompiling) {
    List<String> required = policy.requiredOf(resource);
    Set<String> known = requireNonNull(met.get(request.release()));
    List<String> unmet = new ArrayList<>();
    if (survey(resource, known, unmet) || !unmet.isEmpty() || !required.isEmpty()) {
      beforeCompiling.run();
    }
    ValidationResult verdict =
        check(resource, stored, request.release(), required, request.budget());
    List<Issue> issues = verdict.issues(policy.ofUnknown());
    if (verdict.breaksBase()) {
      throw new Refusal(400, WrongBase.advised(request, resource, issues));
    }
    if (request.release() == Release.DSTU1) {
      // It has no meta: a claim travels in an extension, and shows only once that is converted.
      ObjectNode r5 = Conversion.convert(resource, Release.DSTU1, Release.R5);
      if (survey(r5, known, new ArrayList<>())) {
        beforeCompiling.run();
        // As in the releases after it, its extensions are not held to today's definitions.
        issues =
            check(r5, () -> r5, Release.R5, required, request.budget()).issues(policy.ofUnknown());
      }
    }
    for (String url : unmet) {
      if (library.isBuiltIn()
          && url.length() <= MAX_REMEMBERED_LENGTH
          && known.size() < MAX_REMEMBERED) {
        known.add(url);
      }
    }
    if (!issues.isEmpty() && issues.get(0).isError()) {
      throw new Refusal(422, issues);
    }
    return issues;
  }

  private ValidationResult check(
      ObjectNode resource,
      @Nullable Supplier<ObjectNode> stored,
      Release release,
      List<String> required,
      Budget budget) {
    ValidationResult verdict = checker.check(resource, release, required, budget);
    return stored == null
            || verdict.breaksBase()
            || verdict.profile().stream().noneMatch(Issue::isError)
        ? verdict
        : checker.checkUpdate(resource, stored.get(), release, required, budget);
  }

  /**
   * Collects the new extensions, and tells whether a profile is claimed anywhere. Each record may
   * reach another of a profile's slices and value sets, so a profile never counts as compiled.
   */
  private static boolean survey(JsonNode node, Set<String> known, List<String> unmet) {
    boolean claims = false;
    if (node.isObject()) {
      claims = node.path("meta").has("profile");
      for (String name : EXTENSIONS) {
        for (JsonNode extension : node.path(name)) {
          String url = extension.path("url").asText();
          if (!known.contains(url)) {
            unmet.add(url);
          }
        }
      }
    }
    for (JsonNode child : node) {
      claims |= child.isContainerNode() && survey(child, known, unmet);
    }
    return claims;
  }
}
