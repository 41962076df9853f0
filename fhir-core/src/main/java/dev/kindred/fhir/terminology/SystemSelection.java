package dev.kindred.fhir.terminology;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The codes that an {@code include} or {@code exclude} takes from one code system. */
record SystemSelection(Terminology terminology, String system, @Nullable String version) {
  String canonical() {
    return version == null || version.equals("*") ? system : system + "|" + version;
  }

  Optional<CodeSystem> codeSystem() {
    return terminology.loadedCodeSystem(canonical());
  }

  /** A value set is believed about the codes that it lists, so their system need not be loaded. */
  ConceptSet listed(Collection<Concept> concepts) {
    Map<String, Concept> members = new LinkedHashMap<>();
    concepts.forEach(concept -> members.putIfAbsent(concept.code(), concept));
    Set<String> lowerCase =
        members.keySet().stream().map(CodeSystem::lowerCase).collect(Collectors.toSet());
    return new ConceptSet(
        system,
        version,
        members,
        null,
        (given, code) ->
            Membership.of(
                members.containsKey(code)
                    || (lowerCase.contains(CodeSystem.lowerCase(code))
                        && isOtherSpelling(code, members.keySet()))));
  }

  private boolean isOtherSpelling(String code, Set<String> members) {
    return codeSystem()
        .map(loaded -> loaded.concept(code))
        .map(concept -> members.contains(concept.code()))
        .orElseGet(() -> Grammar.of(system).filter(Grammar::ignoresCase).isPresent());
  }

  /** All codes that pass the filters. Tells {@code gaps} if there may be more than it knows. */
  ConceptSet filtered(List<Filter> filters, CodePatterns patterns, Consumer<Gap> gaps) throws Gap {
    CodeSystem loaded = codeSystem().orElse(null);
    if (loaded != null && loaded.isComplete()) {
      List<Concept> members = new ArrayList<>(loaded.concepts());
      for (Filter filter : filters) {
        members.removeIf(filter.in(loaded, patterns).negate());
      }
      return listed(members);
    }
    Grammar grammar = Grammar.of(system).orElse(null);
    if (grammar != null
        && filters.stream().allMatch(one -> one.isOnCode() && one.operator().equals("regex"))) {
      return ofGrammar(grammar, filters, patterns);
    }
    String subject = "the code system " + Gap.show(canonical());
    if (loaded == null || loaded.concepts().isEmpty()) {
      throw Gap.open(subject + " is not loaded");
    }
    Gap partial = Gap.open(subject + " is loaded only in part");
    if (!filters.isEmpty()) {
      throw partial;
    }
    gaps.accept(partial);
    return listed(loaded.concepts()).unfinished(Gap.show(system));
  }

  private ConceptSet ofGrammar(Grammar grammar, List<Filter> filters, CodePatterns patterns)
      throws Gap {
    List<Predicate<String>> tests = new ArrayList<>();
    for (Filter filter : filters) {
      tests.add(patterns.toLookUp(filter.value()));
    }
    return new ConceptSet(
        system,
        version,
        Map.of(),
        grammar.description(),
        (given, code) ->
            Membership.of(grammar.accepts(code) && tests.stream().allMatch(one -> one.test(code))));
  }
}
