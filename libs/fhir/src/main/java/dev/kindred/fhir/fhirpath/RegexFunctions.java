package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.Regex;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Function;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.BooleanType;
import org.hl7.fhir.r5.model.StringType;

/**
 * The functions of one user's expression that take a regular expression. They answer as the
 * engine's own do, which run on Java's backtracking matcher. Thread-safe.
 */
final class RegexFunctions {
  static final Set<Function> REPLACED =
      Set.of(Function.Matches, Function.MatchesFull, Function.ReplaceMatches);

  private static final String[] TEXT_TYPES =
      "string uri code oid id uuid sid markdown base64Binary canonical url xhtml".split(" ", -1);

  /** A regular expression as it is used: in {@code replaceMatches()}, a dot takes no line end. */
  record Use(String source, Function function) {
    Regex compile(Budget budget) {
      return Regex.compileForFhirPath(source, function != Function.ReplaceMatches, budget);
    }
  }

  private final Set<Use> literals;

  /** Of the literals only, since a computed one may hold a record's data. */
  private final Map<Use, Regex> compiled = new ConcurrentHashMap<>();

  RegexFunctions(Set<Use> literals) {
    this.literals = literals;
  }

  static boolean has(String name) {
    return name.equals("matches") || name.equals("matchesFull") || name.equals("replaceMatches");
  }

  void compileLiterals(Budget budget) {
    literals.forEach(use -> regex(use, budget));
  }

  private Regex regex(Use use, Budget budget) {
    return literals.contains(use)
        ? compiled.computeIfAbsent(use, key -> key.compile(budget))
        : use.compile(budget);
  }

  List<Base> call(
      FHIRPathEngine engine,
      String name,
      List<Base> input,
      List<List<Base>> arguments,
      Budget budget) {
    Use use = new Use(engine.convertToString(arguments.get(0)), Function.fromCode(name));
    if (use.function() != Function.MatchesFull
        && (input.isEmpty() || arguments.stream().anyMatch(List::isEmpty))) {
      return List.of();
    }
    boolean replaces = use.function() == Function.ReplaceMatches;
    if (input.size() != 1 || use.source().isEmpty()) {
      return replaces ? text(engine.convertToString(input.get(0))) : truth(false);
    }
    if (!input.get(0).hasType(TEXT_TYPES)) {
      return List.of();
    }
    String text = engine.convertToString(input.get(0));
    if (replaces) {
      return text(
          regex(use, budget).replaceAll(text, engine.convertToString(arguments.get(1)), budget));
    }
    if (text == null || text.isEmpty()) {
      return truth(false);
    }
    Regex regex = regex(use, budget);
    return truth(
        use.function() == Function.Matches
            ? regex.isFoundIn(text, budget)
            : regex.matches(text, budget));
  }

  private static List<Base> text(String value) {
    return List.of(new StringType(value).noExtensions());
  }

  private static List<Base> truth(boolean value) {
    return List.of(new BooleanType(value).noExtensions());
  }
}
