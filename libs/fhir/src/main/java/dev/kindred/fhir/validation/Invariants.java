package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Constraint;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Compiles the invariants of each element and type on first use, and runs them. Thread-safe. */
final class Invariants {
  /** Checked during the walk, by {@link LocalLinks} and {@link Xhtml} among others. */
  private static final Set<String> CHECKED_ELSEWHERE =
      Set.of("ele-1", "dom-3", "ref-1", "txt-1", "txt-2");

  private final Definitions definitions;
  private final Map<Constraint, Invariant> compiled = new ConcurrentHashMap<>();
  private final Map<Property, List<Invariant>> byProperty = new ConcurrentHashMap<>();
  private final Map<Structure, List<Invariant>> byResource = new ConcurrentHashMap<>();

  Invariants(Definitions definitions) {
    this.definitions = definitions;
  }

  void check(TypedValue value, Budget budget, Findings findings) {
    Property property = value.property();
    if (property != null) {
      run(byProperty.computeIfAbsent(property, this::of), value, budget, findings);
    }
    if (value.isResource()) {
      run(
          byResource.computeIfAbsent(value.structure(), type -> compile(type.root().constraints())),
          value,
          budget,
          findings);
    }
  }

  private static void run(
      List<Invariant> invariants, TypedValue value, Budget budget, Findings findings) {
    for (Invariant invariant : invariants) {
      if (!findings.isStopped()) {
        invariant.check(value, budget, findings);
      }
    }
  }

  private List<Invariant> of(Property property) {
    Map<String, Constraint> byKey = new LinkedHashMap<>();
    property.element().constraints().forEach(constraint -> byKey.put(constraint.key(), constraint));
    if (!property.type().isPrimitive() && !property.holdsResource()) {
      property
          .content()
          .root()
          .constraints()
          .forEach(constraint -> byKey.put(constraint.key(), constraint));
    }
    return compile(byKey.values());
  }

  List<Invariant> compile(Collection<Constraint> constraints) {
    return constraints.stream()
        .filter(constraint -> !CHECKED_ELSEWHERE.contains(constraint.key()))
        .map(constraint -> compiled.computeIfAbsent(constraint, this::compileOne))
        .toList();
  }

  private Invariant compileOne(Constraint constraint) {
    return NativeInvariants.of(constraint)
        .orElseGet(
            () -> {
              FhirPath path = FhirPath.compile(Errata.expression(constraint), definitions);
              Predicate<JsonNode> isPlain = PlainCases.of(constraint.key());
              return new Invariant(
                  constraint,
                  path.names(),
                  path.readsValues(),
                  (value, budget) -> isPlain.test(value.json()) || path.holds(value, budget));
            });
  }
}
