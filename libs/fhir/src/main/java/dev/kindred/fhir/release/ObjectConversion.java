package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The conversion of one JSON object by its {@link ConversionPlan}. */
final class ObjectConversion {
  private final ConversionPlan plan;
  private final @Nullable Property holder;
  private final ResourceConversion run;
  private final UnpackedExtensions unpacked;
  private final ObjectNode source;
  private final ObjectNode out = Json.object();
  private final boolean isTrimmed;
  private final UnmappedElements unmapped;
  private final List<Reshaping> applied = new ArrayList<>();
  private final List<String> restored = new ArrayList<>();

  /** Takes the property that will hold the result, or null for a resource. */
  ObjectConversion(
      ConversionPlan plan, ObjectNode json, @Nullable Property holder, ResourceConversion run) {
    this.plan = plan;
    this.holder = holder;
    this.run = run;
    unpacked = UnpackedExtensions.in(plan.placeholders().without(json), plan, run);
    source = unpacked.rest();
    isTrimmed = source.size() < json.size();
    unmapped = new UnmappedElements(plan, run);
  }

  /** Null if the target cannot hold the object, which never happens to a resource. */
  @Nullable ObjectNode result() {
    for (Map.Entry<String, JsonNode> member : source.properties()) {
      String name = member.getKey();
      ConversionPlan.Way way = plan.way(name);
      if (way == null) {
        // DSTU2's JSON form of an XML comment is no content.
        if (!name.equals("fhir_comments")) {
          out.set(name, member.getValue().deepCopy());
        }
      } else if (name.charAt(0) != '_' || !source.has(way.source().name())) {
        follow(way);
      }
    }
    if (!unpacked.elements().isEmpty()) {
      plan.rules().forEach(this::apply);
      restore();
    }
    yieldToRules();
    if (isEmptied()) {
      Fragments.extend(out, "extension", List.of(Placeholders.absent()));
    }
    return keepsInvariants();
  }

  /** Whether an edit left only what conversion had added, without which ele-1 would break. */
  private boolean isEmptied() {
    return isTrimmed
        && holder != null
        && !holder.type().isPrimitive()
        && unmapped.isEmpty()
        && out.size() == (out.has("id") ? 1 : 0);
  }

  private void follow(ConversionPlan.Way way) {
    List<ElementValue> items = ElementValue.all(source, way.source());
    Reshaping rule = way.rule();
    if (rule != null) {
      apply(rule);
      if (!rule.isInPlace() || !items.get(0).sibling().isObject()) {
        return;
      }
      if (way.move() != null) {
        items = List.of(new ElementValue(ElementValue.MISSING, items.get(0).sibling()));
      }
    }
    ValueConverter move = way.move();
    int moved = 0;
    if (move != null) {
      List<ElementValue> converted = move.applyToLeading(items, run);
      ElementValue.put(out, move.target(), converted);
      moved = converted.size();
    }
    if (moved < items.size()) {
      unmapped.add(way.source(), items.subList(moved, items.size()));
    }
  }

  private void apply(Reshaping rule) {
    if (!applied.contains(rule)) {
      applied.add(rule);
      out.setAll(rule.apply(source, unpacked, unmapped, run));
    }
  }

  /** Carried repeats follow those in place. A single value yields to the one a client has put. */
  private void restore() {
    for (Element element : plan.target().elements()) {
      String name = element.name();
      Property property = ElementValue.given(unpacked.elements(), plan.target(), name);
      if (property == null) {
        continue;
      }
      if (plan.rules().stream().anyMatch(rule -> rule.gives(name))) {
        restored.add(name);
      } else if (element.repeats()
          || ElementValue.given(source, plan.source(), plan.sourceName(name)) == null) {
        ElementValue.append(out, property, ElementValue.all(unpacked.elements(), property));
        restored.add(name);
      }
    }
  }

  private void yieldToRules() {
    for (MappingRow.Yield row : plan.yields()) {
      String name = ConversionPlan.lastName(row.path());
      if (ElementValue.given(out, plan.target(), name) != null
          && row.breaks().test(run.site(out, holder))) {
        carryInstead(name);
      }
    }
    if (holder != null && holder.type().code().equals("Reference")) {
      ReferenceTargets.unfitParts(out, run).forEach(this::carryInstead);
    }
  }

  private void carryInstead(String targetName) {
    plan.target().properties(targetName).forEach(property -> ElementValue.remove(out, property));
    Property origin = ElementValue.given(source, plan.source(), plan.sourceName(targetName));
    if (origin != null) {
      unmapped.add(origin, ElementValue.all(source, origin));
    }
  }

  /**
   * Where an invariant of the target breaks, restored elements go first, since they are at odds
   * with an edit. After that a resource gives up what the invariant names, and any other object
   * travels whole.
   */
  private @Nullable ObjectNode keepsInvariants() {
    ObjectNode result = assembled();
    for (TargetInvariants.Rule rule : plan.invariants().atRisk(unmapped.names(), restored)) {
      if (result == null || rule.holds(result, holder)) {
        continue;
      }
      List<String> suspects = new ArrayList<>(restored);
      if (holder == null) {
        plan.target().elements().stream()
            .filter(element -> element.min() == 0)
            .forEach(element -> suspects.add(restored.size(), element.name()));
      }
      suspects.retainAll(rule.names());
      boolean holds = false;
      for (int i = 0; i < suspects.size() && !holds; i++) {
        carryInstead(suspects.get(i));
        result = assembled();
        holds = result != null && rule.holds(result, holder);
      }
      if (!holds && holder != null) {
        return null;
      }
    }
    return result;
  }

  private @Nullable ObjectNode assembled() {
    boolean isComplete = unmapped.isEmpty() && plan.placeholders().isComplete(out);
    if (isComplete) {
      return out;
    }
    ObjectNode result = Fragments.copy(out);
    plan.placeholders().fill(result, unmapped.names());
    return unmapped.attachTo(result, holder == null) ? result : null;
  }
}
