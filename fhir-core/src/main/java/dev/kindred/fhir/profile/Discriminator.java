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
    Fit of(TypedValue value, Check check);
  }

  /** What a slice demands at a path; empty if it demands nothing there. */
  static Optional<Discriminator> of(String type, String path, List<Step> steps, Rule slice) {
    List<Rule> start = Kin.withTypeProfiles(Kin.sameElement(slice));
    String label = steps.isEmpty() ? "" : path + " ";
    return switch (type) {
      case "value", "pattern" ->
          byValue(label, steps, start, slice)
              .or(
                  () ->
                      byPresence(label, steps, start)
                          .filter(
                              unused ->
                                  end(steps, start).stream().anyMatch(rule -> rule.max == 0)));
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

  /** A slice of extensions names a definition, which need not be loaded, or fixes the URL. */
  static @Nullable String extensionUrl(Rule slice) {
    for (Rule rule : Kin.sameElement(slice)) {
      Optional<Expected> fixed =
          Stream.ofNullable(rule.children.get("url")).flatMap(Expected::of).findFirst();
      if (fixed.isPresent()) {
        return fixed.get().json().asText();
      }
      if (rule.types.size() == 1 && rule.types.get(0).profiles().size() == 1) {
        String canonical = rule.types.get(0).profiles().get(0);
        return rule.profile.named(canonical).stream()
            .flatMap(root -> Stream.ofNullable(root.children.get("url")))
            .flatMap(Expected::of)
            .map(url -> url.json().asText())
            .findFirst()
            .orElse(Canonicals.url(canonical));
      }
    }
    return null;
  }

  private static List<Rule> end(List<Step> steps, List<Rule> start) {
    List<Rule> rules = start;
    for (Step step : steps) {
      rules = step.from(rules);
    }
    return rules;
  }

  private static boolean endsAtTarget(List<Step> steps) {
    return !steps.isEmpty() && steps.get(steps.size() - 1).kind() == Step.Kind.RESOLVE;
  }

  private static Optional<Discriminator> byValue(
      String label, List<Step> steps, List<Rule> start, Rule slice) {
    if (slice.isExtension() && steps.equals(List.of(new Step(Step.Kind.CHILD, "url")))) {
      return Optional.ofNullable(extensionUrl(slice))
          .map(
              url ->
                  new Discriminator(
                      "url " + Canonicals.show(url),
                      (value, check) -> Fit.of(url.equals(value.json().path("url").textValue()))));
    }
    List<Expected> expected = expected(steps, start);
    if (!expected.isEmpty()) {
      return at(
          steps,
          label
              + expected.stream()
                  .map(one -> Words.of(one.json()))
                  .distinct()
                  .collect(Collectors.joining(" and ")),
          (values, check) ->
              Fit.all(
                  expected, one -> Fit.any(values, value -> Fit.of(one.matches(value.json())))));
    }
    List<Rule> ends = end(steps, start);
    for (Rule rule : ends) {
      if (rule.valueRules.get(Binding.MAIN) instanceof Binding binding && binding.isRequired()) {
        return at(
            steps,
            label + "a code from " + Canonicals.show(binding.url()),
            (values, check) ->
                Fit.any(
                    values,
                    value -> {
                      Fit fit = binding.contains(value, check);
                      if (fit == Fit.UNKNOWN) {
                        binding.check(value, rule, check);
                      }
                      return fit;
                    }));
      }
    }
    // The value may be fixed piece by piece, as a code by its coding's system and code.
    List<Rule> pieced =
        ends.stream()
            .filter(
                rule ->
                    !steps.isEmpty()
                        && rule.all().anyMatch(below -> Expected.of(below).findAny().isPresent()))
            .toList();
    return pieced.isEmpty()
        ? Optional.empty()
        : at(
            steps,
            label + "as the slice fixes it",
            (values, check) ->
                Fit.all(pieced, rule -> Fit.any(values, value -> check.meets(value, rule))));
  }

  /** The fixed values and patterns at a path, also those that are part of one further up. */
  private static List<Expected> expected(List<Step> steps, List<Rule> start) {
    List<Rule> rules = start;
    List<Expected> expected = rules.stream().flatMap(Expected::of).toList();
    for (Step step : steps) {
      rules = step.from(rules);
      Stream<Expected> inherited =
          switch (step.kind()) {
            case CHILD -> expected.stream().flatMap(one -> one.below(step.argument()).stream());
            case EXTENSION ->
                expected.stream()
                    .flatMap(one -> one.below("extension").stream())
                    .filter(one -> one.json().path("url").asText().equals(step.argument()));
            case OF_TYPE -> expected.stream();
            case RESOLVE -> Stream.empty();
          };
      expected = Stream.concat(inherited, rules.stream().flatMap(Expected::of)).distinct().toList();
    }
    return expected;
  }

  private static Optional<Discriminator> byPresence(
      String label, List<Step> steps, List<Rule> start) {
    List<Rule> ends = end(steps, start);
    boolean present = ends.stream().anyMatch(rule -> rule.min > 0);
    if (steps.isEmpty() || (!present && ends.stream().noneMatch(rule -> rule.max == 0))) {
      return Optional.empty();
    }
    return at(
        steps,
        label + (present ? "present" : "absent"),
        (values, check) -> Fit.of(values.isEmpty() != present));
  }

  private static Optional<Discriminator> byType(String label, List<Step> steps, List<Rule> start) {
    List<Rule> typed = end(steps, start).stream().filter(rule -> !rule.types.isEmpty()).toList();
    if (typed.isEmpty()) {
      return Optional.empty();
    }
    return at(
        steps,
        label + "type " + String.join(" or ", typed.get(typed.size() - 1).typeCodes()),
        (values, check) ->
            Fit.any(
                values,
                value ->
                    Fit.all(
                        typed, rule -> Fit.any(rule.types, type -> isOfType(value, type, rule)))));
  }

  /** A slice may name the type of a resource only through a profile. */
  private static Fit isOfType(TypedValue value, AllowedType type, Rule rule) {
    if (!type.takes(value)) {
      return Fit.NO;
    }
    if (!value.isResource() || type.profiles().isEmpty() || type.code().equals(value.type())) {
      return Fit.YES;
    }
    return Fit.any(
        type.profiles(),
        url ->
            rule.profile
                .named(url)
                .map(root -> Fit.of(value.definitions().isA(value.type(), root.profile.type)))
                .orElse(Fit.UNKNOWN));
  }

  private static Optional<Discriminator> byProfile(
      String label, List<Step> steps, List<Rule> start) {
    for (Rule rule : end(steps, start)) {
      List<String> urls = rule.types.stream().flatMap(type -> type.profiles().stream()).toList();
      if (!urls.isEmpty()) {
        return at(
            steps,
            label + "profile " + Words.anyOf(urls),
            (values, check) ->
                Fit.any(values, value -> Fit.any(urls, url -> conforms(value, url, rule, check))));
      }
      if (!Step.targets(rule).isEmpty()) {
        return byTarget(
            label,
            Stream.concat(steps.stream(), Stream.of(new Step(Step.Kind.RESOLVE, ""))).toList(),
            start,
            true);
      }
    }
    return byType(label, steps, start);
  }

  /** The type of a target shows in the reference, so only a profile needs the resource itself. */
  private static Optional<Discriminator> byTarget(
      String label, List<Step> steps, List<Rule> start, boolean byProfile) {
    List<Step> toReference = steps.subList(0, steps.size() - 1);
    return end(toReference, start).stream()
        .filter(rule -> !Step.targets(rule).isEmpty())
        .findFirst()
        .flatMap(
            rule -> {
              List<String> urls = Step.targets(rule);
              return at(
                  toReference,
                  label + Words.anyOf(urls),
                  (values, check) ->
                      Fit.any(
                          values,
                          reference ->
                              Fit.any(
                                  urls, url -> pointsAt(reference, url, byProfile, rule, check))));
            });
  }

  private static Fit pointsAt(
      TypedValue reference, String url, boolean byProfile, Rule rule, Check check) {
    String type = TargetCheck.targetType(reference);
    if (type == null || rule.profile.named(url).isEmpty()) {
      return Fit.UNKNOWN;
    }
    if (!TargetCheck.mayBe(type, url, rule, reference)) {
      return Fit.NO;
    }
    return !byProfile || ProfileCompiler.typeNamedBy(url, reference.definitions()) != null
        ? Fit.YES
        : reference.resolve().map(target -> conforms(target, url, rule, check)).orElse(Fit.UNKNOWN);
  }

  /** A value that breaks no rule of a loaded profile is in the slice, which says what was left. */
  private static Fit conforms(TypedValue value, String url, Rule rule, Check check) {
    return rule.profile
        .named(url)
        .map(profile -> check.conforms(value, profile))
        .orElse(Fit.UNKNOWN);
  }

  private interface EndTest {
    Fit of(List<TypedValue> values, Check check);
  }

  private static Optional<Discriminator> at(List<Step> steps, String words, EndTest test) {
    return Optional.of(
        new Discriminator(
            words,
            (value, check) -> {
              List<TypedValue> values = Step.follow(steps, value, check.budget());
              return values == null ? Fit.UNKNOWN : test.of(values, check);
            }));
  }
}
