package dev.kindred.fhir.profile;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.JsonReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One step of a discriminator's path (FHIR profiling.html#discriminator). */
record DiscriminatorStep(Kind kind, String argument) {
  /** What the restricted FHIRPath of a discriminator has. */
  enum Kind {
    CHILD,
    EXTENSION,
    OF_TYPE,
    RESOLVE
  }

  private static final int MAX_COUNT = 20;

  private static final Pattern SYNTAX =
      Pattern.compile(
          "\\G\\s*(?:\\$this|extension\\(\\s*['\"](?<url>[^'\"]*)['\"]\\s*\\)"
              + "|extension\\.where\\(\\s*url\\s*=\\s*'(?<where>[^']*)'\\s*\\)"
              + "|(?:ofType|as)\\((?:FHIR\\.)?(?<type>\\w+)\\)|(?<resolve>resolve\\(\\))"
              + "|`?(?<name>\\w+)`?(?:\\[x])?)\\s*(?:\\.(?!$)|$)");

  /** Empty if the path is not of the restricted form. */
  static Optional<List<DiscriminatorStep>> parse(String path) {
    List<DiscriminatorStep> steps = new ArrayList<>();
    Matcher matcher = SYNTAX.matcher(path);
    while (matcher.find() && steps.size() < MAX_COUNT) {
      if (matcher.group("name") != null) {
        steps.add(new DiscriminatorStep(Kind.CHILD, matcher.group("name")));
      } else if (matcher.group("type") != null) {
        steps.add(new DiscriminatorStep(Kind.OF_TYPE, matcher.group("type")));
      } else if (matcher.group("resolve") != null) {
        // The targets are stated on the element that holds the "reference".
        if (!steps.isEmpty()
            && steps.get(steps.size() - 1).equals(new DiscriminatorStep(Kind.CHILD, "reference"))) {
          steps.remove(steps.size() - 1);
        }
        steps.add(new DiscriminatorStep(Kind.RESOLVE, ""));
      } else if (matcher.group("url") != null || matcher.group("where") != null) {
        steps.add(
            new DiscriminatorStep(
                Kind.EXTENSION,
                Objects.requireNonNullElse(matcher.group("url"), matcher.group("where"))));
      }
      if (matcher.end() == path.length()) {
        return Optional.of(steps);
      }
    }
    return Optional.empty();
  }

  /** The values at the end of a path; null if it leads through a resource that is not at hand. */
  static @Nullable List<TypedValue> follow(
      List<DiscriminatorStep> steps, TypedValue start, Budget budget) {
    List<TypedValue> values = List.of(start);
    for (DiscriminatorStep step : steps) {
      List<TypedValue> next = new ArrayList<>();
      for (TypedValue value : values) {
        List<TypedValue> found = step.from(value);
        budget.spend(found.size());
        if (found.isEmpty() && step.kind == Kind.RESOLVE) {
          return null;
        }
        next.addAll(found);
        // References to one resource can multiply the values at each step.
        if (next.size() > JsonReader.MAX_VALUES) {
          throw budget.exhaust(
              "has a discriminator that finds more values than a resource can hold");
        }
      }
      values = next;
    }
    return values;
  }

  private List<TypedValue> from(TypedValue value) {
    return switch (kind) {
      case CHILD -> value.children(argument);
      case EXTENSION ->
          value.children("extension").stream()
              .filter(one -> one.json().path("url").asText().equals(argument))
              .toList();
      case OF_TYPE -> value.definitions().isA(value.type(), argument) ? List.of(value) : List.of();
      case RESOLVE -> value.resolve().stream().toList();
    };
  }

  /** The rules that some value at the end of this step meets, if its start meets these. */
  List<ElementRule> from(List<ElementRule> rules) {
    return OverlappingRules.withTypeProfiles(rules.stream().flatMap(this::below).toList());
  }

  private Stream<ElementRule> below(ElementRule rule) {
    return switch (kind) {
      case CHILD ->
          Stream.ofNullable(rule.children.get(argument))
              .flatMap(DiscriminatorStep::withBindingSlices);
      case EXTENSION ->
          Stream.ofNullable(rule.children.get("extension"))
              .flatMap(all -> all.slices.values().stream())
              .filter(slice -> argument.equals(Discriminator.extensionUrl(slice)));
      case OF_TYPE ->
          Stream.concat(
                  Stream.of(rule),
                  rule.slices.values().stream()
                      .filter(slice -> slice.typeCodes().equals(List.of(argument))))
              .distinct();
      case RESOLVE ->
          targets(rule).size() == 1
              ? rule.profile.named(targets(rule).get(0)).stream()
              : Stream.empty();
    };
  }

  /** A slice says something of every owner if it is required, or is the only type of a choice. */
  private static Stream<ElementRule> withBindingSlices(ElementRule element) {
    return Stream.concat(
        Stream.of(element),
        element.slices.values().stream()
            .filter(
                slice ->
                    slice.min > 0
                        || (element.isChoice() && slice.typeCodes().equals(element.typeCodes()))));
  }

  static List<String> targets(ElementRule rule) {
    return rule.types.stream().flatMap(type -> type.targets().stream()).toList();
  }
}
