package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** How one type of search parameter indexes elements and reads query values (FHIR search.html). */
interface ParameterKind {
  /** Takes what a record is found by. */
  interface Sink {
    void value(ObjectNode value);

    /** A text by which the record can be looked up across patients. */
    void key(String key);

    /** What pays for the expressions of the parameter. */
    Budget budget();
  }

  /**
   * What one value of a query asks for.
   *
   * @param keys every matching record has one of these; empty when no key narrows the search
   */
  record Probe(Match match, List<String> keys) {
    static Probe unkeyed(Match match) {
      return new Probe(match, List.of());
    }

    static Probe anyOf(List<Probe> probes) {
      Match any = new Match.Any(probes.stream().map(Probe::match).toList());
      return probes.stream().anyMatch(probe -> probe.keys.isEmpty())
          ? unkeyed(any)
          : new Probe(any, probes.stream().flatMap(probe -> probe.keys.stream()).toList());
    }
  }

  /** The modifiers it takes, besides {@code missing}. */
  default Set<String> modifiers() {
    return Set.of();
  }

  void index(TypedValue element, Sink sink);

  Probe probe(QueryValue value);

  /** Empty for a kind that has no order. */
  default Optional<SortField> sortField(boolean descending) {
    return Optional.empty();
  }

  /** Indexes what an expression found. A user's may find one large element many times over. */
  static void indexAll(ParameterKind kind, List<TypedValue> elements, Sink sink) {
    Set<JsonNode> seen =
        elements.size() > 1 ? Collections.newSetFromMap(new IdentityHashMap<>()) : null;
    for (TypedValue element : elements) {
      if (seen == null || !element.json().isObject() || seen.add(element.json())) {
        indexValue(kind, element, sink);
      }
    }
  }

  /** Indexes an element; of an extension, its value. */
  private static void indexValue(ParameterKind kind, TypedValue element, Sink sink) {
    boolean byValue = element.type().equals("Extension") && !(kind instanceof CompositeKind);
    (byValue ? element.children("value") : List.of(element))
        .forEach(value -> kind.index(value, sink));
  }
}
