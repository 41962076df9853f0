package dev.kindred.fhir.profile;

import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the marks by which a value is known to be in a slice.
 *
 * @param words what the mark is, for a message
 */
record Discriminator(String words, Test test) {
  /** Judges one value of the sliced element. */
  interface Test {
    MatchResult of(TypedValue value, ProfileCheck check);
  }

  /** What a slice demands at a path; empty if it demands nothing there. */
  static Optional<Discriminator> of(
      String type, String path, List<DiscriminatorStep> steps, ElementRule slice) {
    List<ElementRule> start =
        OverlappingRules.withTypeProfiles(OverlappingRules.sameElement(slice));
    String label = steps.isEmpty() ? "" : path + " ";
    return switch (type) {
      case "value", "pattern" ->
          byValue(label, steps, start, slice)
              .or(
                  () ->
                      byPresence(label, steps, start).filter(unused -> isForbidden(steps, start)));
      case "exists" -> byPresence(label, steps, start);
      case "type" ->
          endsAtTarget(steps) ? byTarget(label, steps, start, false) : byType(label, steps, start);
      case "profile" ->
          endsAtTarget(steps)
              ? byTarget(label, steps, start, true)
              : byProfile(label, steps, start);
      default -> Optional.empty();
    };
  }

  private static boolean isForbidden(List<DiscriminatorStep> steps, List<ElementRule> start) {
    return end(steps, start).stream().anyMatch(rule -> rule.max == 0);
  }

  /** A slice of extensions names a definition, which need not be loaded, or fixes the URL. */
  static @Nullable String extensionUrl(ElementRule slice) {
    for (ElementRule rule : OverlappingRules.sameElement(slice)) {
      Optional<FixedOrPattern> fixed =
          Stream.ofNullable(rule.children.get("url")).flatMap(FixedOrPattern::of).findFirst();
      if (fixed.isPresent()) {
        return fixed.get().json().asText();
      }
      if (rule.types.size() == 1 && rule.types.get(0).profiles().size() == 1) {
        String canonical = rule.types.get(0).profiles().get(0);
        return rule.profile.named(canonical).stream()
            .flatMap(root -> Stream.ofNullable(root.children.get("url")))
            .flatMap(FixedOrPattern::of)
            .map(url -> url.json().asText())
            .findFirst()
            .orElse(Canonicals.url(canonical));
      }
    }
    return null;
  }

  private static List<ElementRule> end(List<DiscriminatorStep> steps, List<ElementRule> start) {
    List<ElementRule> rules = start;
    for (DiscriminatorStep step : steps) {
      rules = step.from(rules);
    }
    return rules;
  }

  private static boolean endsAtTarget(List<DiscriminatorStep> steps) {
    return !steps.isEmpty() && steps.get(steps.size() - 1).kind() == DiscriminatorStep.Kind.RESOLVE;
  }

  private static Optional<Discriminator> byValue(
      String label, List<DiscriminatorStep> steps, List<ElementRule> start, ElementRule slice) {
    if (slice.isExtension()
        && steps.equals(List.of(new DiscriminatorStep(DiscriminatorStep.Kind.CHILD, "url")))) {
      return Optional.ofNullable(extensionUrl(slice))
          .map(
              url ->
                  new Discriminator(
                      "url " + Canonicals.show(url),
                      (value, check) ->
                          MatchResult.of(url.equals(value.json().path("url").textValue()))));
    }
    List<FixedOrPattern> expected = expected(steps, start);
    if (!expected.isEmpty()) {
      return at(
          steps,
          label
              + expected.stream()
                  .map(one -> MessageValues.of(one.json()))
                  .distinct()
                  .collect(Collectors.joining(" and ")),
          (values, check) ->
              MatchResult.all(
                  expected,
                  one ->
                      MatchResult.any(values, value -> MatchResult.of(one.matches(value.json())))));
    }
    List<ElementRule> ends = end(steps, start);
    for (ElementRule rule : ends) {
      if (rule.valueRules.get(Binding.MAIN) instanceof Binding binding && binding.isRequired()) {
        return at(
            steps,
            label + "a code from " + Canonicals.show(binding.url()),
            (values, check) ->
                MatchResult.any(
                    values,
                    value -> {
                      MatchResult fit = binding.contains(value, check);
                      if (fit == MatchResult.UNKNOWN) {
                        binding.check(value, rule, check);
                      }
                      return fit;
                    }));
      }
    }
    // The value may be fixed piece by piece, as a code by its coding's system and code.
    List<ElementRule> pieced =
        ends.stream()
            .filter(
                rule ->
                    !steps.isEmpty()
                        && rule.all()
                            .anyMatch(below -> FixedOrPattern.of(below).findAny().isPresent()))
            .toList();
    return pieced.isEmpty()
        ? Optional.empty()
        : at(
            steps,
            label + "as the slice fixes it",
            (values, check) ->
                MatchResult.all(
                    pieced, rule -> MatchResult.any(values, value -> check.meets(value, rule))));
  }

  /** The fixed values and patterns at a path, also those that are part of one further up. */
  private static List<FixedOrPattern> expected(
      List<DiscriminatorStep> steps, List<ElementRule> start) {
    List<ElementRule> rules = start;
    List<FixedOrPattern> expected = rules.stream().flatMap(FixedOrPattern::of).toList();
    for (DiscriminatorStep step : steps) {
      rules = step.from(rules);
      Stream<FixedOrPattern> inherited =
          switch (step.kind()) {
            case CHILD -> expected.stream().flatMap(one -> one.below(step.argument()).stream());
            case EXTENSION ->
                expected.stream()
                    .flatMap(one -> one.below("extension").stream())
                    .filter(one -> one.json().path("url").asText().equals(step.argument()));
            case OF_TYPE -> expected.stream();
            case RESOLVE -> Stream.empty();
          };
      expected =
          Stream.concat(inherited, rules.stream().flatMap(FixedOrPattern::of)).distinct().toList();
    }
    return expected;
  }

  private static Optional<Discriminator> byPresence(
      String label, List<DiscriminatorStep> steps, List<ElementRule> start) {
    List<ElementRule> ends = end(steps, start);
    boolean present = ends.stream().anyMatch(rule -> rule.min > 0);
    if (steps.isEmpty() || (!present && ends.stream().noneMatch(rule -> rule.max == 0))) {
      return Optional.empty();
    }
    return at(
        steps,
        label + (present ? "present" : "absent"),
        (values, check) -> MatchResult.of(values.isEmpty() != present));
  }

  private static Optional<Discriminator> byType(
      String label, List<DiscriminatorStep> steps, List<ElementRule> start) {
    List<ElementRule> typed =
        end(steps, start).stream().filter(rule -> !rule.types.isEmpty()).toList();
    if (typed.isEmpty()) {
      return Optional.empty();
    }
    return at(
        steps,
        label + "type " + String.join(" or ", typed.get(typed.size() - 1).typeCodes()),
        (values, check) ->
            MatchResult.any(
                values,
                value ->
                    MatchResult.all(
                        typed,
                        rule -> MatchResult.any(rule.types, type -> isOfType(value, type, rule)))));
  }

  /** A slice may name the type of a resource only through a profile. */
  private static MatchResult isOfType(TypedValue value, AllowedType type, ElementRule rule) {
    if (!type.takes(value)) {
      return MatchResult.NO;
    }
    if (!value.isResource() || type.profiles().isEmpty() || type.code().equals(value.type())) {
      return MatchResult.YES;
    }
    return MatchResult.any(
        type.profiles(),
        url ->
            rule.profile
                .named(url)
                .map(
                    root ->
                        MatchResult.of(value.definitions().isA(value.type(), root.profile.type)))
                .orElse(MatchResult.UNKNOWN));
  }

  private static Optional<Discriminator> byProfile(
      String label, List<DiscriminatorStep> steps, List<ElementRule> start) {
    for (ElementRule rule : end(steps, start)) {
      List<String> urls = rule.types.stream().flatMap(type -> type.profiles().stream()).toList();
      if (!urls.isEmpty()) {
        return at(
            steps,
            label + "profile " + MessageValues.anyOf(urls),
            (values, check) ->
                MatchResult.any(
                    values,
                    value -> MatchResult.any(urls, url -> conforms(value, url, rule, check))));
      }
      if (!DiscriminatorStep.targets(rule).isEmpty()) {
        return byTarget(
            label,
            Stream.concat(
                    steps.stream(),
                    Stream.of(new DiscriminatorStep(DiscriminatorStep.Kind.RESOLVE, "")))
                .toList(),
            start,
            true);
      }
    }
    return byType(label, steps, start);
  }

  /** The type of a target shows in the reference, so only a profile needs the resource itself. */
  private static Optional<Discriminator> byTarget(
      String label, List<DiscriminatorStep> steps, List<ElementRule> start, boolean byProfile) {
    List<DiscriminatorStep> toReference = steps.subList(0, steps.size() - 1);
    return end(toReference, start).stream()
        .filter(rule -> !DiscriminatorStep.targets(rule).isEmpty())
        .findFirst()
        .flatMap(
            rule -> {
              List<String> urls = DiscriminatorStep.targets(rule);
              return at(
                  toReference,
                  label + MessageValues.anyOf(urls),
                  (values, check) ->
                      MatchResult.any(
                          values,
                          reference ->
                              MatchResult.any(
                                  urls, url -> pointsAt(reference, url, byProfile, rule, check))));
            });
  }

  private static MatchResult pointsAt(
      TypedValue reference, String url, boolean byProfile, ElementRule rule, ProfileCheck check) {
    String type = TargetCheck.targetType(reference);
    if (type == null || rule.profile.named(url).isEmpty()) {
      return MatchResult.UNKNOWN;
    }
    if (!TargetCheck.mayBe(type, url, rule, reference)) {
      return MatchResult.NO;
    }
    return !byProfile || ProfileCompiler.typeNamedBy(url, reference.definitions()) != null
        ? MatchResult.YES
        : reference
            .resolve()
            .map(target -> conforms(target, url, rule, check))
            .orElse(MatchResult.UNKNOWN);
  }

  /** A value that breaks no rule of a loaded profile is in the slice, which says what was left. */
  private static MatchResult conforms(
      TypedValue value, String url, ElementRule rule, ProfileCheck check) {
    return rule.profile
        .named(url)
        .map(profile -> check.conforms(value, profile))
        .orElse(MatchResult.UNKNOWN);
  }

  private interface EndTest {
    MatchResult of(List<TypedValue> values, ProfileCheck check);
  }

  private static Optional<Discriminator> at(
      List<DiscriminatorStep> steps, String words, EndTest test) {
    return Optional.of(
        new Discriminator(
            words,
            (value, check) -> {
              List<TypedValue> values = DiscriminatorStep.follow(steps, value, check.budget());
              return values == null ? MatchResult.UNKNOWN : test.of(values, check);
            }));
  }
}
