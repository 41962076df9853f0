package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Applies a {@link MappingRow.Reshape} in one direction. */
final class Reshaping {
  private final MappingRow.Reshape row;
  private final StepDirection direction;
  private final Structure source;
  private final Structure target;
  private final List<String> taken;
  private final List<String> given;

  Reshaping(MappingRow.Reshape row, StepDirection direction, Structure source, Structure target) {
    this.row = row;
    this.direction = direction;
    this.source = source;
    this.target = target;
    taken = direction.isUp() ? row.older() : row.newer();
    given = direction.isUp() ? row.newer() : row.older();
  }

  boolean takes(String element) {
    return taken.contains(element);
  }

  boolean gives(String element) {
    return given.contains(element);
  }

  boolean isInPlace() {
    return row.kind().isInPlace();
  }

  /** The members of the target. What they do not say of the source is added to {@code unmapped}. */
  ObjectNode apply(
      ObjectNode owner,
      UnpackedExtensions unpacked,
      UnmappedElements unmapped,
      ResourceConversion run) {
    ObjectNode present = part(owner, source, taken, isInPlace());
    ObjectNode carried = part(unpacked.elements(), target, given, false);
    if (carried.isEmpty()) {
      return leave(present, unmapped, run);
    }
    Reshaping back =
        new Reshaping(row, direction.reversed(), /* source= */ target, /* target= */ source);
    ResourceConversion backRun = run.reversed();
    Function<ObjectNode, ObjectNode> view = original -> back.shown(original, backRun);
    ObjectNode original = isInPlace() ? shown(present, run).setAll(carried) : carried;
    if (view.apply(original).equals(present)) {
      return original;
    }
    boolean wasShown = unpacked.mirrored().contains(markUrl(direction.to(), target, given));
    if (row.kind() == MappingRow.Kind.EACH) {
      ObjectNode unclaimed = Fragments.copy(present);
      ObjectNode kept = survivors(carried, unclaimed, wasShown, view);
      return joined(kept, leave(unclaimed, unmapped, run));
    }
    if (row.kind() == MappingRow.Kind.FIRST) {
      return joined(leave(present, unmapped, run), wasShown ? withoutFirst(carried) : carried);
    }
    return present.isEmpty() && !wasShown && !isInPlace() ? carried : leave(present, unmapped, run);
  }

  private ObjectNode leave(ObjectNode present, UnmappedElements unmapped, ResourceConversion run) {
    if (present.isEmpty()) {
      return Json.object();
    }
    ObjectNode shaped = forth(present);
    ObjectNode converted = converted(shaped, run);
    ObjectNode returned = converted.isEmpty() ? converted : back(shaped);
    if (returned.equals(present)
        || (row.kind() == MappingRow.Kind.SPELLING && !converted.isEmpty())) {
      return converted;
    }
    for (String name : taken) {
      Property property = ElementValue.given(present, source, name);
      if (property != null && !(isInPlace() && present.path(name).equals(returned.path(name)))) {
        unmapped.add(property, ElementValue.all(present, property));
      }
    }
    if (!converted.isEmpty() && !isInPlace()) {
      unmapped.markMirrored(markUrl(direction.from(), source, taken));
    }
    return Fragments.withoutIds(converted);
  }

  /** What the target shows of a source that is also carried. Its element ids must stay unique. */
  private ObjectNode shown(ObjectNode present, ResourceConversion run) {
    return Fragments.withoutIds(converted(forth(present), run));
  }

  private ObjectNode forth(ObjectNode part) {
    return (direction.isUp() ? row.up() : row.down()).apply(part);
  }

  private ObjectNode back(ObjectNode part) {
    return (direction.isUp() ? row.down() : row.up()).apply(part);
  }

  /** Empty unless the target can hold all of it. */
  private ObjectNode converted(ObjectNode shaped, ResourceConversion run) {
    ObjectNode converted = Json.object();
    for (String name : given) {
      Property property = ElementValue.given(shaped, target, name);
      if (property != null) {
        List<ElementValue> items =
            direction.moveInto(property).applyToAll(ElementValue.all(shaped, property), run);
        if (items == null) {
          return Json.object();
        }
        ElementValue.put(converted, property, items);
      }
    }
    return converted;
  }

  /** The carried repeats that the client has left alone, whose copies it takes from the source. */
  private ObjectNode survivors(
      ObjectNode carried,
      ObjectNode unclaimed,
      boolean wasShown,
      Function<ObjectNode, ObjectNode> view) {
    ObjectNode kept = Json.object();
    for (Property property : properties(carried, target, given)) {
      List<ElementValue> items = new ArrayList<>();
      for (ElementValue item : ElementValue.all(carried, property)) {
        ObjectNode alone = Json.object();
        ElementValue.put(alone, property, List.of(item));
        if (claim(view.apply(alone), unclaimed) || !wasShown) {
          items.add(item);
        }
      }
      ElementValue.put(kept, property, items);
    }
    return kept;
  }

  private boolean claim(ObjectNode copies, ObjectNode unclaimed) {
    ObjectNode rest = Fragments.copy(unclaimed);
    for (Property property : properties(copies, source, taken)) {
      List<ElementValue> items = new ArrayList<>(ElementValue.all(rest, property));
      for (ElementValue copy : ElementValue.all(copies, property)) {
        if (!items.remove(copy)) {
          return false;
        }
      }
      ElementValue.remove(rest, property);
      ElementValue.put(rest, property, items);
    }
    unclaimed.removeAll().setAll(rest);
    return true;
  }

  private ObjectNode withoutFirst(ObjectNode carried) {
    ObjectNode rest = Json.object();
    for (Property property : properties(carried, target, given)) {
      ElementValue.put(
          rest, property, ElementValue.all(carried, property).stream().skip(1).toList());
    }
    return rest;
  }

  private ObjectNode joined(ObjectNode first, ObjectNode second) {
    for (Property property : properties(second, target, given)) {
      ElementValue.append(first, property, ElementValue.all(second, property));
    }
    return first;
  }

  private static List<Property> properties(
      JsonNode owner, Structure structure, List<String> names) {
    return names.stream()
        .flatMap(name -> Stream.ofNullable(ElementValue.given(owner, structure, name)))
        .toList();
  }

  private static ObjectNode part(
      ObjectNode owner, Structure structure, List<String> names, boolean valuesOnly) {
    ObjectNode part = Json.object();
    for (String name : names) {
      Property property = ElementValue.given(owner, structure, name);
      if (property != null) {
        ElementValue.put(part, property, ElementValue.all(owner, property));
        if (valuesOnly) {
          part.remove(property.siblingName());
        }
      }
    }
    return part;
  }

  private static String markUrl(Release release, Structure structure, List<String> names) {
    return CrossVersionUrls.url(release, structure.root().path() + "." + names.get(0));
  }
}
