package dev.kindred.fhir.fhirpath;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hl7.fhir.r5.fhirpath.ExpressionNode;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Function;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Kind;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Operation;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine;
import org.hl7.fhir.r5.model.Base;
import org.jspecify.annotations.Nullable;

/**
 * Nothing can stop the engine within one call. So in a user's expression, each call whose work can
 * be far larger than its input comes here first, is paid for, and only then goes to the engine.
 */
final class CostGuards {
  private static final int MAX_DEPTH = 100;

  private static final Set<Function> GUARDED =
      EnumSet.of(
          Function.Replace,
          Function.Contains,
          Function.IndexOf,
          Function.Split,
          Function.Join,
          Function.ToChars,
          Function.Encode,
          Function.Escape,
          Function.Unescape,
          Function.Round,
          Function.LowBoundary,
          Function.HighBoundary,
          Function.ToDecimal,
          Function.ToQuantity,
          Function.ConvertsToQuantity,
          Function.Union,
          Function.Intersect,
          Function.Exclude,
          Function.SubsetOf,
          Function.SupersetOf,
          Function.Sort);

  private static final Map<String, Function> BY_NAME =
      GUARDED.stream().collect(Collectors.toUnmodifiableMap(Function::toCode, each -> each));

  private static final Set<Operation> ON_PAIRS =
      EnumSet.of(Operation.Union, Operation.Equivalent, Operation.NotEquivalent);

  /** Not for authors: these two pass on their input, once it is paid for. */
  private static final String OPERAND = "asOperand";

  private static final String REPEATED = "asRepeated";

  /** A character of three bytes takes nine in a URL. */
  private static final int MAX_ESCAPE_LENGTH = 9;

  private static final int STEPS_TO_SORT_ITEM = 50;

  private static final Pattern NUMBER =
      Pattern.compile("[\\x00-\\x20]*+[-+]?([\\p{Nd}.]*+)(?:[eE][-+]?0*(\\p{Nd}{1,12}))?");

  /** The input and the arguments of a call that the engine is now to make. */
  record Operands(List<Base> input, List<List<Base>> arguments) {
    List<Base> named(String name) {
      return name.isEmpty() ? input : arguments.get(Integer.parseInt(name));
    }
  }

  private CostGuards() {}

  /** Rewrites a parsed expression. */
  static void insertInto(ExpressionNode root) {
    insertInto(root, 0);
  }

  private static void insertInto(@Nullable ExpressionNode first, int depth) {
    if (first != null && depth > MAX_DEPTH) {
      throw new TooCostly("nests deeper than " + MAX_DEPTH + " levels");
    }
    Operation before = null;
    for (ExpressionNode operand = first; operand != null; operand = operand.getOpNext()) {
      for (ExpressionNode step = operand; step != null; step = step.getInner()) {
        insertInto(step.getGroup(), depth + 1);
        if (step.getKind() == Kind.Function) {
          step.getParameters().forEach(parameter -> insertInto(parameter, depth + 1));
          guard(step);
        }
        if (step != operand) {
          // The parser hangs the operators that follow an index, as in name[0], on the index.
          insertInto(step.getOpNext(), depth + 1);
        }
      }
      if (comparesPairs(before)
          || before == Operation.Contains
          || comparesPairs(operand.getOperation())) {
        Syntax.append(operand, Function.Custom, OPERAND);
      }
      before = operand.getOperation();
    }
  }

  private static void guard(ExpressionNode call) {
    Function function = call.getFunction();
    if (function == Function.Repeat) {
      ExpressionNode group = new Parenthesis(call.getParameters().get(0));
      Syntax.append(group, Function.Custom, REPEATED);
      call.getParameters().set(0, group);
    } else if (function == Function.Sort && call.parameterCount() > 0) {
      // It runs its keys for each comparison, and so is metered as it goes.
      call.getParameters().replaceAll(CostGuards::sortKey);
    } else if (GUARDED.contains(function) || RegexFunctions.REPLACED.contains(function)) {
      call.setFunction(Function.Custom);
    }
  }

  /** A sign before a key reverses the order. */
  private static ExpressionNode sortKey(ExpressionNode key) {
    if (key.getKind() != Kind.Unary) {
      return new Parenthesis(key);
    }
    key.setOpNext(new Parenthesis(key.getOpNext()));
    return key;
  }

  private static final class Parenthesis extends ExpressionNode {
    Parenthesis(ExpressionNode content) {
      super(0);
      setKind(Kind.Group);
      setGroup(content);
    }

    /** A sort would spell out its key anew for each comparison. */
    @Override
    public String toString() {
      return "(…)";
    }
  }

  static boolean comparesPairs(@Nullable Operation operation) {
    return ON_PAIRS.contains(operation);
  }

  static boolean isPassage(ExpressionNode node) {
    return node.getFunction() == Function.Custom && isPassage(node.getName());
  }

  private static boolean isPassage(String name) {
    return name.equals(OPERAND) || name.equals(REPEATED);
  }

  static boolean has(String name) {
    return isPassage(name) || BY_NAME.containsKey(name);
  }

  static List<Base> call(FHIRPathEngine engine, String name, Operands operands, Evaluation run) {
    if (name.equals(OPERAND)) {
      run.meter().chargeOperand(operands.input());
      return operands.input();
    }
    if (name.equals(REPEATED)) {
      run.meter().chargeRepeated(operands.input());
      return operands.input();
    }
    Function function = requireNonNull(BY_NAME.get(name));
    if (function == Function.Split && separator(operands).isEmpty()) {
      // The engine would never get past the first character.
      return call(
          engine, Function.ToChars.toCode(), new Operands(operands.input(), List.of()), run);
    }
    pay(function, engine, operands, run);
    ExpressionNode input = operand("");
    ExpressionNode call = Syntax.append(input, function, name);
    for (int i = 0; i < operands.arguments().size(); i++) {
      call.getParameters().add(operand(String.valueOf(i)));
    }
    return engine.evaluate(operands, (Base) null, null, null, input);
  }

  private static String separator(Operands operands) {
    List<Base> given = operands.named("0");
    String first = given.isEmpty() ? null : given.get(0).primitiveValue();
    if (first == null) {
      throw new FhirPathException("split() needs a text to split at");
    }
    return first;
  }

  private static ExpressionNode operand(String name) {
    ExpressionNode node = new ExpressionNode(0);
    node.setKind(Kind.Function);
    node.setFunction(Function.Custom);
    node.setName(name);
    return node;
  }

  private static void pay(
      Function function, FHIRPathEngine engine, Operands operands, Evaluation run) {
    Budget budget = run.budget();
    CostMeter meter = run.meter();
    List<Base> input = operands.input();
    List<Base> argument = operands.arguments().isEmpty() ? List.of() : operands.named("0");
    switch (function) {
      case Union -> {
        meter.chargePairs(input, input);
        meter.chargePairs(input, argument);
        meter.chargePairs(argument, argument);
      }
      case Intersect -> {
        meter.chargePairs(input, input);
        meter.chargePairs(input, argument);
      }
      case Exclude, SubsetOf, SupersetOf -> meter.chargePairs(input, argument);
      case Sort -> budget.spend((long) STEPS_TO_SORT_ITEM * input.size());
      case Join -> {
        long separator = argument.stream().mapToLong(CostMeter::characters).sum();
        long text = input.stream().mapToLong(CostMeter::characters).sum();
        requireRoom(CostMeter.BYTES_PER_CHARACTER * (text + separator * input.size()), budget);
      }
      case Split ->
          payForText(function, engine.convertToString(input), List.of(separator(operands)), run);
      case Round, LowBoundary, HighBoundary -> {
        String digits = argument.isEmpty() ? "" : String.valueOf(argument.get(0).primitiveValue());
        if (digits.length() <= 100 && digits.matches("[-+]?\\p{Nd}++")) {
          meter.chargeDigits(Math.abs(Long.parseLong(digits)));
        }
      }
      default ->
          payForText(
              function,
              engine.convertToString(input),
              operands.arguments().stream().map(engine::convertToString).toList(),
              run);
    }
  }

  private static void payForText(
      Function function, String text, List<String> arguments, Evaluation run) {
    Budget budget = run.budget();
    long length = text.length();
    switch (function) {
      case ToChars -> requireRoom(length * CostMeter.BYTES_PER_ITEM, budget);
      case Encode, Escape, Unescape -> {
        budget.spend(length);
        requireRoom(length * MAX_ESCAPE_LENGTH * CostMeter.BYTES_PER_CHARACTER, budget);
      }
      case ToDecimal, ToQuantity, ConvertsToQuantity -> {
        Matcher number = NUMBER.matcher(text);
        if (number.lookingAt()) {
          long exponent = number.group(2) == null ? 0 : Long.parseLong(number.group(2));
          run.meter().chargeDigits(number.group(1).length() + exponent);
        }
      }
      default -> {
        String sought = arguments.get(0);
        // At each place in the text, the search may get as far as the last character sought.
        budget.spend(length * (1 + sought.length()) / 64);
        if (function == Function.Split) {
          budget.spend(length / 2);
          requireRoom(occurrences(sought, text) * CostMeter.BYTES_PER_ITEM, budget);
        } else if (function == Function.Replace) {
          long added = occurrences(sought, text) * arguments.get(1).length();
          requireRoom((length + added) * CostMeter.BYTES_PER_CHARACTER, budget);
        }
      }
    }
  }

  private static long occurrences(String sought, String text) {
    if (sought.isEmpty()) {
      return text.length() + 1L;
    }
    long count = 0;
    for (int at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + sought.length())) {
      count++;
    }
    return count;
  }

  /** The meter counts the result itself, once there is one. */
  private static void requireRoom(long bytes, Budget budget) {
    budget.allocate(bytes);
    budget.allocate(-bytes);
  }
}
