package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The value sets and code systems at hand, each compiled on first use. Thread-safe. */
public final class Terminology {
  /** HL7's code system for relationships. */
  public static final String ROLE_CODE = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

  /** The part of {@link #ROLE_CODE} that names family members. */
  public static final String FAMILY_MEMBER = "http://terminology.hl7.org/ValueSet/v3-FamilyMember";

  private final CompiledByUrl<ValueSet> valueSets;
  private final CompiledByUrl<CodeSystem> codeSystems;

  /** Takes a look-up of ValueSet and CodeSystem resources by {@code url} or {@code url|version}. */
  public Terminology(Function<String, Optional<JsonNode>> source) {
    valueSets = new CompiledByUrl<>("ValueSet", source);
    codeSystems = new CompiledByUrl<>("CodeSystem", source);
  }

  /** By {@code url} or {@code url|version}. */
  public Optional<ValueSet> valueSet(String canonical) {
    return valueSets.get(
        canonical, json -> new Composition(this, json, json, List.of(canonical)).compile());
  }

  Optional<ValueSet> valueSet(String canonical, List<String> importers) {
    return valueSets.get(canonical, json -> new Composition(this, json, json, importers).compile());
  }

  /** A ValueSet that need not be loaded, such as a contained one. It is compiled on each call. */
  public ValueSet compile(JsonNode valueSet) {
    return new Composition(this, valueSet, valueSet, List.of(valueSet.path("url").asText()))
        .compile();
  }

  /** Empty also for a code system that is published without all its codes. */
  public Optional<CodeSystem> codeSystem(String canonical) {
    return loadedCodeSystem(canonical).filter(CodeSystem::isComplete);
  }

  Optional<CodeSystem> loadedCodeSystem(String canonical) {
    return codeSystems.get(canonical, CodeSystem::new);
  }

  Optional<CodeSystem> codeSystemOf(ConceptSet part) {
    return Optional.ofNullable(part.system())
        .flatMap(system -> new SystemSelection(this, system, part.version()).codeSystem());
  }

  /** All that a part of a value set and its code system say of a code. */
  Concept describe(ConceptSet part, String code) {
    CodeSystem system = codeSystemOf(part).orElse(null);
    Concept defined = system == null ? null : system.concept(code);
    String spelt = defined == null ? code : defined.code();
    Concept listed =
        part.listed().getOrDefault(spelt, new Concept(spelt, null, List.of(), Map.of()));
    if (system == null || defined == null) {
      return listed;
    }
    Concept written = defined.writtenIn(system.language());
    return listed.equals(defined) ? written : listed.over(written);
  }

  /**
   * What is wrong with a ValueSet or CodeSystem, which need not be loaded. An error is a reason to
   * refuse it. A warning says why some codes cannot be checked against it.
   */
  public List<Issue> review(JsonNode definition) {
    return definition.path("resourceType").asText().equals("CodeSystem")
        ? TerminologyReview.ofCodeSystem(definition)
        : TerminologyReview.ofValueSet(compile(definition));
  }
}
