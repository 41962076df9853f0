package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Tells the author of a StructureDefinition what is wrong with it, and what will not be checked.
 */
final class ProfileReview {
  private static final int MAX_WARNINGS = 100;

  private final List<Issue> issues = new ArrayList<>();
  private final Set<String> missing = new HashSet<>();

  private ProfileReview() {}

  static List<Issue> of(JsonNode json, Release release, DefinitionRegistry registry) {
    CanonicalResource definition = CanonicalResource.of(json, release);
    if (definition.url().isEmpty()) {
      return List.of(
          Issue.error(
              IssueType.REQUIRED,
              "StructureDefinition.url",
              "found nothing; allowed: the canonical URL by which records name the profile"));
    }
    Profiles library = registry.with(List.of(definition)).profiles();
    ProfileReview review = new ProfileReview();
    review.add(ProfileCompiler.compile(json, definition, library));
    for (JsonNode inner : json.path("contained")) {
      if (inner.path("resourceType").asText().equals(DefinitionRegistry.STRUCTURE)) {
        review.add(ProfileCompiler.compile(inner, definition, library));
      }
    }
    return review.issues.stream().sorted(Comparator.comparing(Issue::severity)).toList();
  }

  private void add(Profile profile) {
    issues.addAll(profile.problems);
    if (profile.failure == null) {
      profile.root.all().forEach(this::review);
      profile.imposed.stream()
          .filter(url -> profile.named(url).isEmpty())
          .forEach(url -> notLoaded(profile.root, "the imposed profile", url, ""));
    }
  }

  private void review(ElementRule rule) {
    for (AllowedType type : rule.types) {
      type.profiles().forEach(url -> reviewProfile(rule, type, url));
      for (String url : type.targets()) {
        if (rule.profile.named(url).isEmpty()) {
          notLoaded(
              rule,
              "the target profile",
              url,
              "; until then, any target that the release allows passes");
        }
      }
    }
    for (ValueRule valueRule : rule.valueRules.values()) {
      if (valueRule instanceof Binding binding && binding.valueSet() == null) {
        notLoaded(rule, "the value set", binding.url(), "");
      }
    }
    if (rule.contentReference != null
        && !rule.profile.byId.containsKey(rule.contentReference)
        && rule.contentReference.contains(":")) {
      error(
          rule,
          "found a contentReference to "
              + Issue.quote(rule.contentReference)
              + "; allowed: the id of an element");
    }
    if (!rule.slices.isEmpty()) {
      reviewSlices(rule);
    }
  }

  private void reviewProfile(ElementRule rule, AllowedType type, String url) {
    ElementRule named = rule.profile.named(url).orElse(null);
    Definitions definitions = rule.profile.definitions;
    if (named == null) {
      notLoaded(rule, "the definition", url, "");
    } else if (named.parent == null
        && !definitions.isA(type.code(), named.profile.type)
        && !definitions.isA(named.profile.type, type.code())) {
      error(
          rule,
          "found %s, a profile of %s; allowed: one of %s"
              .formatted(Canonicals.show(url), Issue.quote(named.profile.type), type.code()));
    }
  }

  private void reviewSlices(ElementRule rule) {
    long least = rule.slices.values().stream().mapToLong(slice -> slice.min).sum();
    if (least > rule.max && rule.max > 0) {
      error(rule, "found slices that need " + least + " values; allowed: at most " + rule.max);
    }
    for (Slice slice : rule.compiledSlicing().slices()) {
      if (slice.problem() != null) {
        warn(
            IssueType.NOT_SUPPORTED,
            slice.rule(),
            slice.problem() + ", so the slice takes the values that meet all its rules");
      }
    }
  }

  private void notLoaded(ElementRule rule, String what, String url, String meanwhile) {
    if (missing.add(url)) {
      warn(
          IssueType.NOT_FOUND,
          rule,
          what + " " + Canonicals.show(url) + " is not checked until it is loaded" + meanwhile);
    }
  }

  private void warn(IssueType type, ElementRule rule, String text) {
    if (issues.size() < MAX_WARNINGS) {
      issues.add(
          Issue.warning(
              type, DefinitionRegistry.STRUCTURE, Canonicals.show(rule.id()) + ": " + text));
    }
  }

  private void error(ElementRule rule, String text) {
    issues.add(
        Issue.error(
            IssueType.INVALID,
            DefinitionRegistry.STRUCTURE,
            Canonicals.show(rule.id()) + ": " + text));
  }
}
