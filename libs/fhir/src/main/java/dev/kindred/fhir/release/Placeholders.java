package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The marked stand-ins for elements that the target requires and the source cannot fill. The step
 * that made one removes it on the way back.
 */
final class Placeholders {
  private static final String ABSENT = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";

  private record Slot(Property property, JsonNode value) {}

  private final Structure target;
  private final String sourceVersion;
  private final String targetVersion;
  private final List<Slot> sourceSlots;
  private final List<Slot> targetSlots;

  Placeholders(StepDirection direction, Structure source, Structure target) {
    this.target = target;
    sourceVersion = CrossVersionUrls.label(direction.from()).mediaTypeVersion();
    targetVersion = CrossVersionUrls.label(direction.to()).mediaTypeVersion();
    sourceSlots = slots(direction.reversed(), source);
    targetSlots = slots(direction, target);
  }

  private static List<Slot> slots(StepDirection direction, Structure structure) {
    Map<String, Slot> slots = new LinkedHashMap<>();
    for (Element element : structure.requiredElements()) {
      Property first = structure.properties(element.name()).get(0);
      if (first.allowsSibling() || !first.type().isPrimitive()) {
        slots.put(element.name(), new Slot(first, ElementValue.MISSING));
      }
    }
    for (MappingRow.Default row : direction.rows(MappingRow.Default.class).toList()) {
      if (direction.leadsTo(row.side()) && ConversionPlan.isIn(structure, row.path())) {
        Property property =
            requireNonNull(structure.property(ConversionPlan.lastName(row.path())), row.path());
        slots.put(property.element().name(), new Slot(property, row.value()));
      }
    }
    return List.copyOf(slots.values());
  }

  boolean isComplete(ObjectNode out) {
    for (Element element : target.requiredElements()) {
      if (!out.has(element.name()) && ElementValue.given(out, target, element.name()) == null) {
        return false;
      }
    }
    return true;
  }

  void fill(ObjectNode out, Set<String> carried) {
    for (Slot slot : targetSlots) {
      Element element = slot.property().element();
      if ((element.min() > 0 || carried.contains(element.name()))
          && ElementValue.given(out, target, element.name()) == null) {
        ElementValue.put(out, slot.property(), List.of(standIn(slot, sourceVersion)));
      }
    }
  }

  /** One that a client has given a value of its own loses only the mark. */
  ObjectNode without(ObjectNode source) {
    ObjectNode result = source;
    for (Slot slot : sourceSlots) {
      Property property = slot.property();
      boolean isPrimitive = property.type().isPrimitive();
      JsonNode holder = source.path(isPrimitive ? property.siblingName() : property.name());
      if (!(holder.isArray() ? holder.path(0) : holder).has("extension")) {
        continue;
      }
      List<ElementValue> items = new ArrayList<>(ElementValue.all(source, property));
      ElementValue first = items.get(0);
      ObjectNode unmarked = unmarked(isPrimitive ? first.sibling() : first.value(), slot);
      if (unmarked == null) {
        continue;
      }
      if (first.equals(standIn(slot, targetVersion))) {
        items.remove(0);
      } else if (isPrimitive) {
        items.set(
            0,
            new ElementValue(first.value(), unmarked.isEmpty() ? ElementValue.MISSING : unmarked));
      } else {
        items.set(0, ElementValue.of(unmarked));
      }
      result = Fragments.copy(result);
      ElementValue.remove(result, property);
      ElementValue.put(result, property, items);
    }
    return result;
  }

  /** Null if the object has no mark of this step. */
  private @Nullable ObjectNode unmarked(JsonNode object, Slot slot) {
    List<JsonNode> marks = marks(slot, targetVersion);
    List<JsonNode> extensions = new ArrayList<>(object.path("extension").valueStream().toList());
    if (!extensions.contains(marks.get(0))) {
      return null;
    }
    extensions.removeAll(marks);
    ObjectNode rest = Fragments.copy(object);
    Fragments.setOrRemove(rest, "extension", Json.array().addAll(extensions));
    return rest;
  }

  private static ElementValue standIn(Slot slot, String version) {
    boolean isPrimitive = slot.property().type().isPrimitive();
    ObjectNode marked = isPrimitive ? Json.object() : Fragments.copy(slot.value().deepCopy());
    Fragments.extend(marked, "extension", marks(slot, version));
    return isPrimitive ? new ElementValue(slot.value(), marked) : ElementValue.of(marked);
  }

  static JsonNode absent() {
    return Json.object().put("url", ABSENT).put("valueCode", "unknown");
  }

  private static List<JsonNode> marks(Slot slot, String version) {
    JsonNode mark =
        Json.object().put("url", CrossVersionUrls.DEFAULTED).put("valueString", version);
    return slot.value().isMissingNode() ? List.of(mark, absent()) : List.of(mark);
  }
}
