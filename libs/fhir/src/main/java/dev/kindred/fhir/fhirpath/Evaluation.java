package dev.kindred.fhir.fhirpath;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.ExactNumber;
import dev.kindred.fhir.json.Json;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.hl7.fhir.r5.model.Base;
import org.jspecify.annotations.Nullable;

/** One run of an expression. It carries values into HL7's engine and back. */
final class Evaluation {
  /** What {@code resolve()} gives for a reference to a resource that is not contained. */
  enum Resolution {
    /** An empty resource of the type that the reference names, which is enough for {@code is}. */
    STUB,
    /** Nothing, so that no invariant judges a resource that it has not seen. */
    NOTHING
  }

  private final Definitions definitions;
  private final Budget budget;
  private final Resolution resolution;
  private final @Nullable InvariantContext invariantContext;
  private final @Nullable CostMeter meter;
  private final RegexFunctions regexes;
  private boolean missedTarget;

  Evaluation(
      Definitions definitions,
      Budget budget,
      Resolution resolution,
      @Nullable InvariantContext invariantContext,
      @Nullable CostMeter meter,
      RegexFunctions regexes) {
    this.meter = meter;
    this.regexes = regexes;
    this.definitions = definitions;
    this.budget = budget;
    this.resolution = resolution;
    this.invariantContext = invariantContext;
  }

  Definitions definitions() {
    return definitions;
  }

  Budget budget() {
    return budget;
  }

  /** Whether the expression is a user's. HL7's own are known to be tame, and run unwatched. */
  boolean isMetered() {
    return meter != null;
  }

  CostMeter meter() {
    return requireNonNull(meter);
  }

  RegexFunctions regexes() {
    return regexes;
  }

  Resolution resolution() {
    return resolution;
  }

  /** Null but for a profile's expression. */
  @Nullable InvariantContext invariantContext() {
    return invariantContext;
  }

  void noteMissedTarget() {
    missedTarget = true;
  }

  /** Whether {@code resolve()} met a reference to a resource that is not at hand. */
  boolean missedTarget() {
    return missedTarget;
  }

  Base wrap(TypedValue value) {
    budget.spend(1);
    if (meter != null) {
      meter.wrapped();
    }
    return !value.isPrimitive() && definitions.isA(value.type(), "Quantity")
        ? new QuantityNode(value, this)
        : new TreeNode(value, this);
  }

  /** The engine asks for all children by the name {@code *}. */
  Base[] children(TypedValue parent, String name) {
    budget.spend(1);
    // In a profile, as in HL7's validator, a primitive has its own value as a child.
    if (invariantContext != null && name.equals("value") && parent.json().isValueNode()) {
      return new Base[] {wrap(parent)};
    }
    List<TypedValue> children = name.equals("*") ? parent.children() : parent.children(name);
    Base[] wrapped = new Base[children.size()];
    Arrays.setAll(wrapped, i -> wrap(children.get(i)));
    return wrapped;
  }

  TypedValue unwrap(Base item) {
    if (item instanceof TreeNode node) {
      return node.value();
    }
    if (item instanceof QuantityNode node) {
      return node.source();
    }
    if (definitions.type(item.fhirType()).isEmpty()) {
      throw new FhirPathException("the result is a " + item.fhirType() + ", which is no FHIR type");
    }
    return TypedValue.detached(item.fhirType(), json(item), definitions);
  }

  private static JsonNode json(Base computed) {
    if (!computed.isPrimitive()) {
      ObjectNode object = Json.object();
      for (var child : computed.children()) {
        if (child.hasValues() && child.getMaxCardinality() == 1) {
          object.set(child.getName(), json(child.getValues().get(0)));
        }
      }
      return object;
    }
    String text = computed.primitiveValue();
    if (text == null) {
      return JsonNodeFactory.instance.missingNode();
    }
    return switch (computed.fhirType()) {
      case "boolean" -> BooleanNode.valueOf(Boolean.parseBoolean(text));
      case "integer", "decimal" -> new ExactNumber(new BigDecimal(text).toString());
      default -> TextNode.valueOf(text);
    };
  }
}
