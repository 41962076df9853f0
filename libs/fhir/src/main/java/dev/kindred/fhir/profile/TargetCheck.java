package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks what a reference points at: its type and, if it is at hand, its profile. */
final class TargetCheck {
  private TargetCheck() {}

  static void check(
      ElementRule rule, AllowedType allowed, TypedValue reference, ProfileCheck check) {
    TypedValue target = reference.resolve().orElse(null);
    checkForm(rule, allowed, reference, target != null, check);
    String type = targetType(reference);
    if (type == null || allowed.targets().isEmpty()) {
      return;
    }
    List<String> fitting =
        allowed.targets().stream().filter(url -> mayBe(type, url, rule, reference)).toList();
    if (fitting.isEmpty()) {
      check.error(
          rule,
          IssueType.INVALID,
          reference,
          () ->
              "found %sa reference to %s; allowed: %s"
                  .formatted(found(reference), type, describe(allowed.targets(), rule)));
    } else if (target != null && fitting.size() == 1 && check.report().isRedaction()) {
      rule.profile
          .named(fitting.get(0))
          .filter(root -> check.isFirstVisit(target, root))
          .ifPresent(root -> check.applyProfile(root, target));
    } else if (target != null
        && fitting.stream()
            .noneMatch(
                url ->
                    declares(target, url)
                        && rule.profile.named(url).isPresent()
                        && !check.report().isTrial())) {
      TypeCheck.checkOneOf(rule, fitting, target, reference, check);
    }
  }

  private static String found(TypedValue reference) {
    String literal = reference.literalReference();
    return literal.isEmpty() ? "" : Issue.quote(literal) + ", ";
  }

  /** A profile that is not loaded may be of any type that the release allows there. */
  static boolean mayBe(String type, String url, ElementRule rule, TypedValue reference) {
    return rule.profile
        .named(url)
        .map(root -> reference.definitions().isA(type, root.profile.type))
        .orElse(true);
  }

  /** Such a resource is checked by itself, and its faults are reported where they are. */
  private static boolean declares(TypedValue resource, String url) {
    return resource
        .json()
        .path("meta")
        .path("profile")
        .valueStream()
        .anyMatch(one -> one.asText().equals(url));
  }

  /** The type of resource that a reference points at, if anything says so. */
  static @Nullable String targetType(TypedValue reference) {
    Definitions definitions = reference.definitions();
    JsonNode json =
        reference.type().equals("CodeableReference")
            ? reference.json().path("reference")
            : reference.json();
    return reference
        .resolve()
        .map(TypedValue::type)
        .or(
            () ->
                reference.isPrimitive() && !reference.type().equals("string")
                    ? Optional.empty()
                    : RestfulReference.of(reference.literalReference(), definitions)
                        .map(RestfulReference::type))
        .or(() -> Optional.of(RestfulReference.typeName(json.path("type").asText())))
        .filter(definitions::isResourceType)
        .orElse(null);
  }

  private static String describe(List<String> targets, ElementRule rule) {
    return targets.stream()
        .flatMap(url -> rule.profile.named(url).stream())
        .map(root -> root.profile.type)
        .distinct()
        .collect(Collectors.joining(", "));
  }

  private static void checkForm(
      ElementRule rule,
      AllowedType allowed,
      TypedValue reference,
      boolean atHand,
      ProfileCheck check) {
    String literal = reference.literalReference();
    if (literal.isEmpty()) {
      return;
    }
    List<String> modes = allowed.aggregation();
    boolean local = literal.startsWith("#");
    // Outside a Bundle, nothing says whether the target will travel in the same one.
    boolean inBundle = reference.rootResource().parent() != null;
    boolean placed =
        local
            ? modes.contains("contained")
            : modes.contains("referenced") || (modes.contains("bundled") && (atHand || !inBundle));
    if (!modes.isEmpty() && !placed) {
      check.error(
          rule,
          IssueType.INVALID,
          reference,
          () ->
              "found %s; allowed: a target that is %s"
                  .formatted(Issue.quote(literal), String.join(" or ", modes)));
    }
    boolean specific = allowed.versioning().equals("specific");
    if (!allowed.versioning().isEmpty()
        && !local
        && specific != (literal.contains("/_history/") || literal.contains("|"))) {
      check.error(
          rule,
          IssueType.INVALID,
          reference,
          () ->
              "found %s; allowed: a reference %s a version"
                  .formatted(Issue.quote(literal), specific ? "with" : "without"));
    }
  }
}
