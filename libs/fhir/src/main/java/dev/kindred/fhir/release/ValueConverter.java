package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.ElementType;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Deferred;
import dev.kindred.fhir.json.ExactNumber;
import dev.kindred.fhir.terminology.Membership;
import dev.kindred.fhir.validation.Primitives;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a value of the source release a value of one element and type of the target. */
final class ValueConverter {
  private static final Set<String> NUMBERS =
      Set.of("integer", "unsignedInt", "positiveInt", "decimal");
  private static final Pattern SPACE = Pattern.compile("\\s");
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][+-]?\\d++)?");

  private final StepDirection direction;
  private final @Nullable Property source;
  private final Property target;
  private final boolean changesType;
  private final boolean checksFormat;
  private final boolean isReference;
  private volatile @Nullable ConversionPlan content;

  private ValueConverter(StepDirection direction, @Nullable Property source, Property target) {
    this.direction = direction;
    this.source = source;
    this.target = target;
    changesType = source != null && !source.type().code().equals(target.type().code());
    // R4 takes every value of an R5 primitive, and this is the way of most reads.
    checksFormat = changesType || source == null || direction.from() != Release.R5;
    isReference = target.type().code().equals("Reference");
  }

  static Optional<ValueConverter> between(
      StepDirection direction, Property source, Property target) {
    ElementType one = source.type();
    ElementType other = target.type();
    boolean alike =
        (one.isPrimitive() && other.isPrimitive())
            || (isBackbone(one) && isBackbone(other))
            || direction.namesInTarget(one.code()).contains(other.code());
    return alike && target.element().max() > 0
        ? Optional.of(new ValueConverter(direction, source, target))
        : Optional.empty();
  }

  static ValueConverter into(StepDirection direction, Property target) {
    return new ValueConverter(direction, null, target);
  }

  static boolean isBackbone(ElementType type) {
    return type.code().equals("BackboneElement") || type.code().equals("Element");
  }

  Property target() {
    return target;
  }

  /** Null if the target cannot hold this value. */
  @Nullable ElementValue apply(ElementValue item, ResourceConversion run) {
    if (target.type().isPrimitive()) {
      return primitive(item, run);
    }
    if (!(Deferred.opened(item.value()) instanceof ObjectNode object)) {
      return item;
    }
    ObjectNode converted =
        target.holdsResource() ? run.inner(object, target) : run.object(content(), object, target);
    boolean fits =
        converted != null
            && (run.onlyPassesDstu2() || isInBinding(converted))
            && (!isReference || ReferenceTargets.allows(target, converted, run));
    return fits ? ElementValue.of(requireNonNull(converted)) : null;
  }

  /** Null unless the target can hold them all. */
  @Nullable List<ElementValue> applyToAll(List<ElementValue> items, ResourceConversion run) {
    List<ElementValue> converted = applyToLeading(items, run);
    return converted.size() == items.size() ? converted : null;
  }

  /** Stops at the first value that does not fit, so that the rest can follow it in order. */
  List<ElementValue> applyToLeading(List<ElementValue> items, ResourceConversion run) {
    int count = Math.min(items.size(), target.element().max());
    List<ElementValue> converted = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      ElementValue item = apply(items.get(i), run);
      if (item == null) {
        break;
      }
      converted.add(item);
    }
    return converted;
  }

  private @Nullable ElementValue primitive(ElementValue item, ResourceConversion run) {
    JsonNode value = item.value();
    if (item.hasValue()) {
      value = changesType ? respelt(value) : value;
      if (direction.isUp() && target.type().code().equals("base64Binary")) {
        // White space, which R5 bars, is no part of the data.
        value = TextNode.valueOf(SPACE.matcher(value.asText()).replaceAll(""));
      }
      if ((checksFormat && !isWellFormed(value)) || !isInBinding(value)) {
        return null;
      }
    }
    if (!(item.sibling() instanceof ObjectNode sibling)) {
      return new ElementValue(value, item.sibling());
    }
    ObjectNode converted = target.allowsSibling() ? run.object(content(), sibling, target) : null;
    if (converted == null) {
      return null;
    }
    return new ElementValue(value, converted.isEmpty() ? ElementValue.MISSING : converted);
  }

  private boolean isWellFormed(JsonNode value) {
    String type = target.type().code();
    return value.isNumber() == NUMBERS.contains(type)
        && value.isBoolean() == type.equals("boolean")
        && !value.asText().isEmpty()
        && Primitives.isWellFormed(type, value.asText(), direction.to());
  }

  /** JSON writes some numbers as strings: an integer64, and one that was carried as text. */
  private JsonNode respelt(JsonNode value) {
    boolean wantsNumber = NUMBERS.contains(target.type().code());
    if (wantsNumber && value.isTextual() && JSON_NUMBER.matcher(value.asText()).matches()) {
      return new ExactNumber(value.asText());
    }
    return !wantsNumber && value.isNumber() ? TextNode.valueOf(value.asText()) : value;
  }

  private boolean isInBinding(JsonNode coded) {
    String url = target.element().requiredValueSet();
    return url == null
        || direction
            .target()
            .terminology()
            .valueSet(url)
            .map(valueSet -> valueSet.contains(coded) != Membership.NOT_MEMBER)
            .orElse(true);
  }

  private ConversionPlan content() {
    ConversionPlan known = content;
    if (known == null) {
      known = source == null ? shapedContent() : direction.plan(source.content(), target.content());
      content = known;
    }
    return known;
  }

  private ConversionPlan shapedContent() {
    ElementType type = target.type();
    Definitions definitions = direction.source();
    List<String> names = new ArrayList<>(direction.reversed().namesInTarget(type.code()));
    if (type.isPrimitive()) {
      names.add("string");
    }
    return names.stream()
        .filter(name -> !isBackbone(type) && definitions.type(name).isPresent())
        .findFirst()
        .map(name -> direction.plan(definitions.structure(name), target.content()))
        .orElseGet(() -> direction.borrowedPlan(target.content()));
  }
}
