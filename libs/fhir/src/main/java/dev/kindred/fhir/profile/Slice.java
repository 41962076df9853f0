package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A slice, ready to recognise its values.
 *
 * @param max its own or, for an extension, that of the definition
 * @param isExclusive false where a value that also fits an earlier slice simply belongs to that
 * @param problem why it is recognised otherwise than its profile says
 */
record Slice(
    ElementRule rule,
    int max,
    List<Discriminator> marks,
    String words,
    boolean isExclusive,
    @Nullable String problem) {
  static final String DEFAULT = "@default";

  /** The definition is the slicing, as in an ElementDefinition, or a missing node. */
  static Slice of(ElementRule rule, JsonNode definition) {
    List<Discriminator> marks = new ArrayList<>();
    String problem = null;
    for (JsonNode discriminator : discriminators(rule, definition)) {
      String type = discriminator.path("type").asText();
      String path = discriminator.path("path").asText();
      Optional<List<DiscriminatorStep>> steps = DiscriminatorStep.parse(path);
      if (type.equals("position")) {
        marks.add(byPosition(rule));
      } else if (steps.isEmpty()) {
        problem = "the discriminator " + Issue.quote(path) + " is not a simple path";
      } else {
        Discriminator.of(type, path, steps.get(), rule).ifPresent(marks::add);
      }
    }
    if (problem == null
        && marks.isEmpty()
        && rule.isExtension()
        && rule.profile.type.equals("Extension")
        && rule.types.stream().allMatch(type -> type.profiles().isEmpty())) {
      marks.add(
          new Discriminator(
              "url " + rule.sliceName,
              (value, check) ->
                  MatchResult.of(value.json().path("url").asText().equals(rule.sliceName))));
    }
    if (problem == null && !marks.isEmpty()) {
      String words =
          " with " + marks.stream().map(Discriminator::words).collect(Collectors.joining(" and "));
      return new Slice(rule, max(rule), marks, words, true, null);
    }
    return unmarked(rule, definition, problem);
  }

  /** Without a mark, a slice takes the values that meet all its rules, if those are known. */
  private static Slice unmarked(ElementRule rule, JsonNode definition, @Nullable String problem) {
    boolean isKnown =
        rule.profile.missingBase == null
            && rule.all().noneMatch(Slice::lacksProfile)
            && Stream.iterate(rule, Objects::nonNull, one -> one.parent)
                .noneMatch(Slice::lacksProfile);
    // Older tools give a lone element a slice name, with no slicing.
    boolean isOnlyName =
        definition.isMissingNode()
            && requireNonNull(rule.parent).slices.size() == 1
            && !rule.isExtension();
    Discriminator.Test test =
        !isKnown
            ? (value, check) ->
                check.meets(value, rule) == MatchResult.NO ? MatchResult.NO : MatchResult.UNKNOWN
            : isOnlyName
                ? (value, check) -> MatchResult.YES
                : (value, check) -> check.meets(value, rule);
    String reason = problem;
    if (reason == null
        && isKnown
        && definition.has("discriminator")
        && !DEFAULT.equals(rule.sliceName)) {
      reason = "it states nothing at the path of any discriminator";
    }
    return new Slice(
        rule,
        max(rule),
        List.of(new Discriminator("", test)),
        isOnlyName ? "" : " meeting the rules of " + rule.sliceName,
        false,
        reason);
  }

  private static boolean lacksProfile(ElementRule rule) {
    return rule.types.stream()
        .flatMap(type -> type.profiles().stream())
        .anyMatch(url -> rule.profile.named(url).isEmpty());
  }

  private static JsonNode discriminators(ElementRule rule, JsonNode definition) {
    if (definition.has("discriminator") || !(rule.isExtension() || rule.isChoice())) {
      return definition.path("discriminator");
    }
    return Json.array()
        .add(
            Json.object()
                .put("type", rule.isChoice() ? "type" : "value")
                .put("path", rule.isChoice() ? "$this" : "url"));
  }

  private static Discriminator byPosition(ElementRule rule) {
    long first =
        requireNonNull(rule.parent).slices.values().stream()
            .takeWhile(other -> !other.equals(rule))
            .mapToLong(other -> other.max)
            .sum();
    return new Discriminator(
        "position " + first,
        (value, check) ->
            MatchResult.of(value.index() >= first && value.index() < first + rule.max));
  }

  private static int max(ElementRule rule) {
    return rule.isExtension()
        ? OverlappingRules.withTypeProfiles(List.of(rule)).stream()
            .mapToInt(one -> one.max)
            .filter(max -> max < ElementRule.UNLIMITED)
            .findFirst()
            .orElse(ElementRule.UNLIMITED)
        : rule.max;
  }

  MatchResult fit(TypedValue value, ProfileCheck check) {
    check.spend(1);
    return MatchResult.all(marks, mark -> mark.test().of(value, check));
  }
}
