package dev.kindred.fhir.fhirpath;

import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.r5.fhirpath.ExpressionNode;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine;
import org.jspecify.annotations.Nullable;

/** A compiled FHIRPath expression, run by HL7's engine over the JSON tree. Thread-safe. */
public final class FhirPath {
  private static final long MAX_STEPS = 50_000_000;

  private static final int MAX_USER_LENGTH = 8192;

  private static final int MAX_REASON_LENGTH = 1000;

  /** What an expression is for. */
  private enum Use {
    BUILT_IN,
    CUSTOM,
    PROFILE,
    PROFILE_BEFORE_R5;

    boolean isProfile() {
      return this == PROFILE || this == PROFILE_BEFORE_R5;
    }
  }

  private final boolean isMetered;
  private final String expression;
  private final Definitions definitions;
  private final FHIRPathEngine engine;
  private final Syntax syntax;
  private final RegexFunctions regexes;
  private final List<Branch> branches;

  /** One operand of the outermost union. */
  private record Branch(ExpressionNode node, @Nullable PlainPath plain) {}

  private FhirPath(String expression, Definitions definitions, Use use) {
    isMetered = use != Use.BUILT_IN;
    this.expression = expression;
    this.definitions = definitions;
    engine = new FHIRPathEngine(new TypeContext(definitions));
    engine.setHostServices(new HostServices());
    // HL7's own search parameters use "as" on collections.
    engine.setDoNotEnforceAsSingletonRule(true);
    engine.setDoNotEnforceAsCaseSensitive(use == Use.PROFILE_BEFORE_R5);
    engine.setAllowDoubleQuotes(use.isProfile());
    ExpressionNode root = engine.parse(expression);
    syntax = new Syntax(root, definitions, use.isProfile());
    regexes = new RegexFunctions(syntax.regexes());
    branches =
        splitUnion(root).stream()
            .map(node -> new Branch(node, PlainPath.of(node, definitions)))
            .toList();
    if (isMetered) {
      engine.setTracer(new MeterTracer());
      branches.forEach(branch -> CostGuards.insertInto(branch.node()));
    }
  }

  /**
   * For HL7's expressions and Kindred's own. Throws a {@link FhirPathException} that says what is
   * wrong with the expression.
   */
  public static FhirPath compile(String expression, Definitions definitions) {
    return compile(expression, definitions, Use.BUILT_IN);
  }

  /** For a user's expression. Compiling and running it may also throw {@link TooCostly}. */
  public static FhirPath compileCustom(String expression, Definitions definitions) {
    return compile(expression, definitions, Use.CUSTOM);
  }

  /**
   * An expression of a StructureDefinition, for records that were sent in this release. Before R5,
   * {@code as String} also takes a FHIR {@code string}, as in HL7's validator.
   */
  public static FhirPath compileForProfile(
      String expression, Definitions definitions, Release sentAs) {
    return compile(
        expression, definitions, sentAs == Release.R5 ? Use.PROFILE : Use.PROFILE_BEFORE_R5);
  }

  private static FhirPath compile(String expression, Definitions definitions, Use use) {
    if (use != Use.BUILT_IN) {
      requireShort(expression);
    }
    try {
      return new FhirPath(expression, definitions, use);
    } catch (RuntimeException | StackOverflowError e) {
      throw failure(expression, "is not valid FHIRPath", e, use != Use.BUILT_IN);
    }
  }

  /** Throws {@link TooCostly} for a user's expression that is too long to look at. */
  public static void requireShort(String expression) {
    if (expression.length() > MAX_USER_LENGTH) {
      throw new TooCostly(
          "has " + expression.length() + " characters; allowed: " + MAX_USER_LENGTH);
    }
  }

  /** Throws {@link TooCostly} now for a regular expression that would at its first use. */
  public void requireRunnable(Budget budget) {
    regexes.compileLiterals(budget);
  }

  /** For an expression of HL7's on one record, of any size. */
  public static Budget ampleBudget() {
    return new Budget(MAX_STEPS);
  }

  /** Most search parameters are long unions, and the engine's union takes quadratic time. */
  private static List<ExpressionNode> splitUnion(ExpressionNode root) {
    List<ExpressionNode> operands = new ArrayList<>();
    for (ExpressionNode node = root; node != null; node = node.getOpNext()) {
      if (node.getOpNext() != null && node.getOperation() != ExpressionNode.Operation.Union) {
        return List.of(root);
      }
      operands.add(node);
    }
    for (ExpressionNode operand : operands) {
      operand.setOperation(null);
      operand.setOpNext(null);
    }
    return List.copyOf(operands);
  }

  /** Throws a {@link FhirPathException} where FHIRPath signals an error. */
  public List<TypedValue> evaluate(ObjectNode resource, Budget budget) {
    TypedValue root = TypedValue.resource(resource, definitions);
    return run(root, root, evaluation(definitions, budget, Evaluation.Resolution.STUB, null));
  }

  /** Starts at a value that another expression found in the same resource. */
  public List<TypedValue> evaluate(ObjectNode resource, TypedValue focus, Budget budget) {
    TypedValue around =
        focus.parent() == null
            ? TypedValue.resource(resource, definitions)
            : focus.enclosingResource();
    return run(around, focus, evaluation(definitions, budget, Evaluation.Resolution.STUB, null));
  }

  /**
   * Runs the expression as an invariant. An empty result is a breach, as in HL7's validator, unless
   * it may come from a reference to a resource that is not at hand.
   */
  public boolean holds(TypedValue focus, Budget budget) {
    List<TypedValue> result =
        run(
            focus.enclosingResource(),
            focus,
            evaluation(definitions, budget, Evaluation.Resolution.NOTHING, null));
    return result.isEmpty() ? syntax.resolves() : isTrue(result);
  }

  /** Runs a profile's invariant. It throws if a resource that is not at hand might change a no. */
  public boolean holds(
      TypedValue focus, TypedValue resource, Budget budget, InvariantContext invariantContext) {
    Evaluation run =
        evaluation(focus.definitions(), budget, Evaluation.Resolution.NOTHING, invariantContext);
    boolean holds = isTrue(run(resource, focus, run));
    if (!holds && run.missedTarget()) {
      throw new FhirPathException(
          "it needs a resource that is neither contained nor in the Bundle");
    }
    return holds;
  }

  /** What a profile's expression finds. */
  public List<TypedValue> select(
      TypedValue focus, Budget budget, InvariantContext invariantContext) {
    return run(
        focus.enclosingResource(),
        focus,
        evaluation(focus.definitions(), budget, Evaluation.Resolution.STUB, invariantContext));
  }

  private Evaluation evaluation(
      Definitions types,
      Budget budget,
      Evaluation.Resolution resolution,
      @Nullable InvariantContext around) {
    return new Evaluation(
        types, budget, resolution, around, isMetered ? new CostMeter(budget) : null, regexes);
  }

  private static boolean isTrue(List<TypedValue> result) {
    return result.size() > 1
        || (result.size() == 1 && !result.get(0).json().equals(BooleanNode.FALSE));
  }

  /** The variables that it needs from outside, such as {@code %resource}. */
  public Set<String> variables() {
    return syntax.variables();
  }

  /** The element names that the expression mentions. */
  public Set<String> names() {
    return syntax.names();
  }

  /** False when the expression only asks which elements are present. */
  public boolean readsValues() {
    return syntax.readsValues();
  }

  private List<TypedValue> run(TypedValue resource, TypedValue focus, Evaluation run) {
    try {
      return isMetered
          ? run.budget().withRoom(() -> union(resource, focus, run))
          : union(resource, focus, run);
    } catch (RuntimeException | StackOverflowError e) {
      throw failure(expression, "cannot be evaluated", e, isMetered);
    }
  }

  private List<TypedValue> union(TypedValue resource, TypedValue focus, Evaluation run) {
    List<TypedValue> values = new ArrayList<>();
    for (Branch branch : branches) {
      PlainPath plain = branch.plain();
      if (plain != null && plain.misses(focus)) {
        continue;
      }
      // In a profile's expression, "value" has a further meaning.
      if (plain != null && run.invariantContext() == null) {
        List<TypedValue> found = plain.follow(focus, run.budget());
        run.budget().allocate((long) CostMeter.BYTES_PER_ITEM * found.size());
        values.addAll(found);
      } else {
        engine
            .evaluate(
                run,
                run.wrap(resource),
                run.wrap(resource.rootResource()),
                run.wrap(focus),
                branch.node())
            .forEach(item -> values.add(run.unwrap(item)));
      }
    }
    return branches.size() > 1 && values.size() > 1 ? withoutRepeats(values, run) : values;
  }

  /** Keeps equal values of different types or code systems, which an index tells apart. */
  private static List<TypedValue> withoutRepeats(List<TypedValue> values, Evaluation run) {
    Set<String> seen = new HashSet<>();
    return values.stream()
        .filter(
            value ->
                TreeFunctions.isNew(
                    value.json(), value.type() + " " + value.implicitSystem() + " ", seen, run))
        .toList();
  }

  private static RuntimeException failure(
      String expression, String what, Throwable cause, boolean isMetered) {
    if (cause instanceof TooCostly costly) {
      return costly;
    }
    if (cause instanceof StackOverflowError && isMetered) {
      return new TooCostly("recurses too deeply");
    }
    String reason;
    if (cause instanceof StackOverflowError) {
      reason = "it recurses too deeply";
    } else if (cause instanceof NullPointerException || cause.getMessage() == null) {
      reason = "a value that it needs is missing";
    } else {
      // The engine may quote whole collections.
      reason =
          cause
              .getMessage()
              .codePoints()
              .limit(MAX_REASON_LENGTH)
              .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
              .toString();
    }
    return new FhirPathException(Issue.quote(expression) + " " + what + ": " + reason, cause);
  }

  @Override
  public String toString() {
    return expression;
  }
}
