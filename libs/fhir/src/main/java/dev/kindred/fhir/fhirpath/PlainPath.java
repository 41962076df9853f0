package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import java.util.ArrayList;
import java.util.List;
import org.hl7.fhir.r5.fhirpath.ExpressionNode;
import org.jspecify.annotations.Nullable;

/**
 * A path of names alone, such as {@code Patient.name.family}. Most search parameters are unions of
 * these, and following one needs neither HL7's engine nor its wrapper around each value.
 *
 * @param type the resource type that it starts with, if it does
 */
record PlainPath(@Nullable String type, List<String> names) {

  /** Null for any other expression. */
  static @Nullable PlainPath of(ExpressionNode branch, Definitions definitions) {
    boolean typed =
        branch.getKind() == ExpressionNode.Kind.Name
            && branch.getOperation() == null
            && definitions.isResourceType(branch.getName());
    List<String> names = new ArrayList<>();
    for (ExpressionNode step = typed ? branch.getInner() : branch;
        step != null;
        step = step.getInner()) {
      if (step.getKind() != ExpressionNode.Kind.Name
          || step.getOperation() != null
          || !startsInLowerCase(step.getName())) {
        return null;
      }
      names.add(step.getName());
    }
    return new PlainPath(typed ? branch.getName() : null, List.copyOf(names));
  }

  private static boolean startsInLowerCase(String name) {
    return !name.isEmpty() && Character.isLowerCase(name.charAt(0));
  }

  /** Whether it starts at another resource type, and so finds nothing. */
  boolean misses(TypedValue focus) {
    return type != null && !type.equals(focus.type());
  }

  List<TypedValue> follow(TypedValue focus, Budget budget) {
    List<TypedValue> values = List.of(focus);
    for (String name : names) {
      List<TypedValue> children = new ArrayList<>();
      for (TypedValue value : values) {
        children.addAll(value.children(name));
      }
      budget.spend(values.size() + children.size());
      values = children;
    }
    return values;
  }
}
