package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Constraint;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The invariants of a target type that a step can break, compiled on first use. Thread-safe. */
final class TargetInvariants {
  /** These hold in every release alike, or are kept by the steps themselves. */
  private static final Pattern NOT_AT_RISK =
      Pattern.compile("(ele|ext|dom|txt|per|rng|ratrng|bdl)-.*|ref-1");

  /** A part of a resource is judged before the rest is there. */
  private static final Pattern OUTER_RESOURCE = Pattern.compile("%(resource|rootResource|context)");

  private static final long STEPS = 5_000_000;

  /** An invariant; a new one is not known to hold in the source. */
  record Rule(FhirPath expression, boolean isNew, Definitions definitions) {
    Set<String> names() {
      return expression.names();
    }

    boolean holds(ObjectNode object, @Nullable Property holder) {
      TypedValue focus =
          holder == null
              ? TypedValue.resource(object, definitions)
              : TypedValue.resource(Json.resource("Patient"), definitions)
                  .child(holder, -1, object, ElementValue.MISSING);
      try {
        return expression.holds(focus, new Budget(STEPS));
      } catch (FhirPathException | TooCostly e) {
        // The validator does not count one that cannot be evaluated as broken either.
        return true;
      }
    }
  }

  private final Definitions definitions;
  private final List<Constraint> constraints;
  private final Set<String> known;
  private final boolean anyIsNew;
  private volatile @Nullable List<Rule> rules;

  TargetInvariants(StepDirection direction, @Nullable Structure source, Structure target) {
    definitions = direction.target();
    Set<String> inTable =
        direction
            .rows(MappingRow.Yield.class)
            .filter(row -> direction.leadsTo(row.side()))
            .map(MappingRow.Yield::rule)
            .collect(Collectors.toSet());
    boolean isResource = definitions.isResourceType(target.root().path());
    constraints =
        target.root().constraints().stream()
            .filter(constraint -> !constraint.expression().isEmpty())
            .filter(constraint -> !NOT_AT_RISK.matcher(constraint.key()).matches())
            .filter(constraint -> !inTable.contains(constraint.key()))
            .filter(
                constraint -> isResource || !OUTER_RESOURCE.matcher(constraint.expression()).find())
            .toList();
    known =
        source == null
            ? Set.of()
            : source.root().constraints().stream()
                .map(TargetInvariants::text)
                .collect(Collectors.toSet());
    anyIsNew = constraints.stream().anyMatch(constraint -> !known.contains(text(constraint)));
  }

  private static String text(Constraint constraint) {
    return constraint.expression().replace(" ", "");
  }

  /** The new ones, and those that name an element which has left or come back. */
  List<Rule> atRisk(Set<String> carried, List<String> restored) {
    if (constraints.isEmpty() || (!anyIsNew && carried.isEmpty() && restored.isEmpty())) {
      return List.of();
    }
    List<Rule> found = new ArrayList<>();
    for (Rule rule : rules()) {
      if (rule.isNew()
          || !Collections.disjoint(rule.names(), carried)
          || !Collections.disjoint(rule.names(), restored)) {
        found.add(rule);
      }
    }
    return found;
  }

  private List<Rule> rules() {
    List<Rule> compiled = rules;
    if (compiled == null) {
      compiled = constraints.stream().flatMap(this::compile).toList();
      rules = compiled;
    }
    return compiled;
  }

  private Stream<Rule> compile(Constraint constraint) {
    try {
      FhirPath expression = FhirPath.compile(constraint.expression(), definitions);
      return Stream.of(new Rule(expression, !known.contains(text(constraint)), definitions));
    } catch (FhirPathException e) {
      return Stream.empty();
    }
  }
}
