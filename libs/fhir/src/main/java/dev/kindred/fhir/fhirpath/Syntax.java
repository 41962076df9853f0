package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.outcome.Issue;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import org.hl7.fhir.r5.fhirpath.ExpressionNode;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Function;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Kind;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Operation;
import org.hl7.fhir.r5.fhirpath.FHIRPathUtilityClasses.FHIRConstant;
import org.hl7.fhir.r5.model.StringType;
import org.jspecify.annotations.Nullable;

/** One pass over a parsed expression: checks it, notes what it reads, and swaps in functions. */
final class Syntax {
  private static final Set<Function> TYPE_TESTS = Set.of(Function.Is, Function.As, Function.OfType);
  private static final Set<Function> PRESENCE_TESTS =
      Set.of(Function.Exists, Function.Empty, Function.Not);
  private static final Set<Operation> LOGIC =
      Set.of(Operation.And, Operation.Or, Operation.Xor, Operation.Implies);
  private static final Set<Operation> ORDERINGS =
      EnumSet.of(
          Operation.LessThan, Operation.LessOrEqual, Operation.Greater, Operation.GreaterOrEqual);
  private static final Set<String> SYSTEM_TYPES =
      Set.of("Boolean", "Integer", "Decimal", "String", "Date", "DateTime", "Time", "System");

  private final Definitions definitions;
  private final Set<String> names = new HashSet<>();
  private boolean readsValues;
  private boolean definesVariables;
  private final Set<String> variables = new HashSet<>();
  private final boolean ofProfile;
  private final Set<RegexFunctions.Use> regexes = new HashSet<>();
  private boolean resolves;

  Syntax(ExpressionNode root, Definitions definitions, boolean ofProfile) {
    this.ofProfile = ofProfile;
    this.definitions = definitions;
    visit(root);
  }

  Set<String> names() {
    return Collections.unmodifiableSet(names);
  }

  /** Those that it reads, with their percent sign, but for any that it may define itself. */
  Set<String> variables() {
    return definesVariables ? Set.of() : Collections.unmodifiableSet(variables);
  }

  /** The regular expressions that it has as literals. */
  Set<RegexFunctions.Use> regexes() {
    return Collections.unmodifiableSet(regexes);
  }

  boolean readsValues() {
    return readsValues;
  }

  boolean resolves() {
    return resolves;
  }

  private void visit(@Nullable ExpressionNode node) {
    if (node == null) {
      return;
    }
    if (node.getOperation() == Operation.As) {
      keepKindsOfQuantity(node);
    }
    if (node.getKind() == Kind.Name) {
      names.add(node.getName());
    } else if (node.getKind() == Kind.Function) {
      visitFunction(node);
    } else if (node.getConstant() instanceof FHIRConstant constant
        && constant.getValue().startsWith("%")) {
      variables.add(constant.getValue());
    }
    Operation operation = node.getOperation();
    readsValues |= operation != null && !LOGIC.contains(operation);
    if (operation == Operation.Is || operation == Operation.As) {
      visitType(node.getOpNext());
    }
    visit(node.getGroup());
    visit(node.getInner());
    visit(node.getOpNext());
    if (ORDERINGS.contains(operation)) {
      append(node, Function.Custom, TreeFunctions.IN_COMMON_UNIT);
      append(node.getOpNext(), Function.Custom, TreeFunctions.IN_COMMON_UNIT);
    }
  }

  /** The engine's {@code as} operator takes no Age for a Quantity, while {@code ofType()} does. */
  private void keepKindsOfQuantity(ExpressionNode operand) {
    ExpressionNode type = operand.getOpNext();
    visitType(type);
    if (type.getName().equals("Quantity")) {
      operand.setOperation(type.getOperation());
      operand.setOpNext(type.getOpNext());
      type.setOperation(null);
      type.setOpNext(null);
      append(operand, Function.OfType, "ofType").getParameters().add(type);
    }
  }

  static ExpressionNode append(ExpressionNode operand, Function function, String name) {
    ExpressionNode call = new ExpressionNode(0);
    call.setKind(Kind.Function);
    call.setFunction(function);
    call.setName(name);
    ExpressionNode last = operand;
    while (last.getInner() != null) {
      last = last.getInner();
    }
    last.setInner(call);
    return call;
  }

  private void visitFunction(ExpressionNode node) {
    Function function = node.getFunction();
    readsValues |= !PRESENCE_TESTS.contains(function);
    resolves |= function == Function.Resolve;
    definesVariables |= function == Function.DefineVariable;
    if (!ofProfile
        && (function == Function.ConformsTo || TreeFunctions.SLICE.equals(node.getName()))) {
      throw new FhirPathException(node.getName() + "() is not supported");
    }
    if (RegexFunctions.REPLACED.contains(function)) {
      noteRegex(node.getParameters().get(0), function);
    }
    if (TYPE_TESTS.contains(function)) {
      visitType(node.getParameters().get(0));
    } else if (TreeFunctions.REPLACED.contains(function)) {
      node.setFunction(Function.Custom);
    }
    node.getParameters().forEach(this::visit);
  }

  private void noteRegex(ExpressionNode argument, Function function) {
    if (argument.getConstant() instanceof StringType literal
        && literal.hasValue()
        && argument.getInner() == null
        && argument.getOperation() == null) {
      regexes.add(new RegexFunctions.Use(literal.getValue(), function));
    }
  }

  private void visitType(ExpressionNode type) {
    // The engine's operators do not know the qualified form.
    if ("FHIR".equals(type.getName()) && type.getInner() != null) {
      type.setName(type.getInner().getName());
      type.setInner(null);
    }
    String name = String.valueOf(type.getName());
    if (!SYSTEM_TYPES.contains(name) && definitions.type(name).isEmpty()) {
      throw new FhirPathException(Issue.quote(name) + " is not a FHIR type");
    }
  }
}
