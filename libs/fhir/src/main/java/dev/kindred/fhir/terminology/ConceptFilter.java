package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One {@code filter} of an {@code include} or {@code exclude} (FHIR valueset-filter-operator). */
record ConceptFilter(String property, String operator, String value) {
  private static final List<String> OPERATORS =
      List.of(
          "=",
          "is-a",
          "descendent-of",
          "is-not-a",
          "regex",
          "in",
          "not-in",
          "generalizes",
          "child-of",
          "descendent-leaf",
          "exists");

  static ConceptFilter of(JsonNode json) throws ExpansionGap {
    ConceptFilter filter =
        new ConceptFilter(
            json.path("property").asText(), json.path("op").asText(), json.path("value").asText());
    if (!OPERATORS.contains(filter.operator)) {
      throw ExpansionGap.fault(
          "a filter has the op %s; allowed: %s"
              .formatted(Issue.quote(filter.operator), String.join(", ", OPERATORS)));
    }
    if (filter.property.isEmpty() || filter.value.isEmpty()) {
      throw ExpansionGap.open("a filter lacks its property or its value");
    }
    if (filter.operator.equals("exists") && !Set.of("true", "false").contains(filter.value)) {
      throw ExpansionGap.fault(
          "an exists filter has the value " + Issue.quote(filter.value) + "; allowed: true, false");
    }
    return filter;
  }

  boolean isOnCode() {
    return property.equals("concept") || property.equals("code");
  }

  Predicate<Concept> in(CodeSystem system, CodePatterns patterns) throws ExpansionGap {
    Function<Concept, List<String>> values = values(system);
    if (operator.equals("exists")) {
      return concept -> values.apply(concept).isEmpty() == value.equals("false");
    }
    Predicate<String> named = named(system, patterns);
    boolean wanted = !operator.equals("not-in") && !operator.equals("is-not-a");
    return concept -> values.apply(concept).stream().anyMatch(named) == wanted;
  }

  private Function<Concept, List<String>> values(CodeSystem system) throws ExpansionGap {
    if (isOnCode()) {
      return concept -> List.of(concept.code());
    }
    return switch (property) {
      case "parent" -> concept -> system.parents(concept.code());
      case "child" -> concept -> system.children(concept.code());
      case "display" -> concept -> Stream.ofNullable(concept.display()).toList();
      case "designation" -> Concept::names;
      case Concept.INACTIVE -> flag(Concept::isInactive);
      case Concept.NOT_SELECTABLE -> flag(Concept::isAbstract);
      default -> {
        if (!system.hasProperty(property)) {
          throw ExpansionGap.open(
              "a filter names the property "
                  + Issue.quote(property)
                  + ", which its code system lacks");
        }
        yield concept -> concept.property(property);
      }
    };
  }

  /** A concept that does not state a standard flag has it false. */
  private Function<Concept, List<String>> flag(Predicate<Concept> isSet) {
    return operator.equals("exists")
        ? concept -> concept.property(property)
        : concept -> List.of(String.valueOf(isSet.test(concept)));
  }

  private Predicate<String> named(CodeSystem system, CodePatterns patterns) throws ExpansionGap {
    return switch (operator) {
      case "regex" -> patterns.toSelect(value);
      case "=" -> spelt(value, system)::equals;
      case "in", "not-in" ->
          Arrays.stream(value.split(",", -1))
                  .map(one -> spelt(one.strip(), system))
                  .collect(Collectors.toSet())
              ::contains;
      default -> related(system)::contains;
    };
  }

  private String spelt(String text, CodeSystem system) {
    Concept concept = isOnCode() ? system.concept(text) : null;
    return concept == null ? text : concept.code();
  }

  private Set<String> related(CodeSystem system) throws ExpansionGap {
    Concept root = system.concept(value);
    if (root == null) {
      throw ExpansionGap.open(
          "a filter names the code " + Issue.quote(value) + ", which its code system lacks");
    }
    Set<String> below = system.below(value);
    switch (operator) {
      case "generalizes" -> {
        return system.above(value);
      }
      case "child-of" -> below.retainAll(new HashSet<>(system.children(root.code())));
      case "descendent-of" -> below.remove(root.code());
      case "descendent-leaf" ->
          below.removeIf(code -> code.equals(root.code()) || !system.children(code).isEmpty());
      default -> {}
    }
    return below;
  }
}
