package dev.kindred.fhir.release;

import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the children of one type or backbone element cross one step. Compiled once. */
final class ConversionPlan {
  /** Where a member of the source goes: by a move, by a rule, or with neither into an extension. */
  record Way(Property source, @Nullable ValueConverter move, @Nullable Reshaping rule) {}

  private final StepDirection direction;
  private final Structure source;
  private final Structure target;
  private final boolean isBorrowed;
  private final Map<String, Way> ways = new HashMap<>();
  private final Map<String, String> sourceNames = new HashMap<>();
  private final List<Reshaping> rules;
  private final List<MappingRow.Yield> yields;
  private final Placeholders placeholders;
  private final TargetInvariants invariants;

  ConversionPlan(StepDirection direction, Structure source, Structure target, boolean isBorrowed) {
    this.direction = direction;
    this.source = source;
    this.target = target;
    this.isBorrowed = isBorrowed;
    String newerPath = (direction.isUp() ? target : source).root().path();
    rules =
        direction
            .rows(MappingRow.Reshape.class)
            .filter(row -> !isBorrowed && row.path().equals(newerPath))
            .map(row -> new Reshaping(row, direction, source, target))
            .toList();
    yields =
        direction
            .rows(MappingRow.Yield.class)
            .filter(row -> direction.leadsTo(row.side()) && isIn(target, row.path()))
            .toList();
    placeholders = new Placeholders(direction, source, target);
    invariants = new TargetInvariants(direction, isBorrowed ? null : source, target);
    Map<String, String> renames = isBorrowed ? Map.of() : renames(newerPath);
    for (Element element : source.elements()) {
      String name = renames.getOrDefault(element.name(), element.name());
      sourceNames.put(name, element.name());
      source.properties(element.name()).forEach(property -> addWay(property, name));
    }
  }

  /** A path that starts at {@code DomainResource} lies in every resource. */
  static boolean isIn(Structure structure, String path) {
    String owner = path.substring(0, path.lastIndexOf('.'));
    return owner.equals(structure.root().path())
        || (owner.equals("DomainResource") && structure.property("contained") != null);
  }

  static String lastName(String path) {
    return path.substring(path.lastIndexOf('.') + 1);
  }

  private Map<String, String> renames(String newerPath) {
    Map<String, String> renames = new HashMap<>();
    for (MappingRow.Rename row : direction.rows(MappingRow.Rename.class).toList()) {
      String newer = lastName(row.path());
      if (row.path().equals(newerPath + "." + newer)) {
        renames.put(
            direction.isUp() ? row.olderName() : newer, direction.isUp() ? newer : row.olderName());
      }
    }
    return renames;
  }

  private void addWay(Property property, String targetName) {
    Reshaping rule =
        rules.stream().filter(one -> one.takes(property.element().name())).findFirst().orElse(null);
    ValueConverter move = isBorrowed ? direction.moveInto(property) : move(property, targetName);
    Way way = new Way(property, move, rule);
    ways.put(property.name(), way);
    if (property.type().isPrimitive()) {
      ways.put(property.siblingName(), way);
    }
  }

  /** In a choice the type is part of the meaning, so only there must it stay the same. */
  private @Nullable ValueConverter move(Property property, String targetName) {
    List<Property> forms = target.properties(targetName);
    if (forms.size() == 1 && !property.element().isChoice() && !forms.get(0).element().isChoice()) {
      return direction.move(property, forms.get(0));
    }
    for (String type : direction.namesInTarget(property.type().code())) {
      for (Property form : forms) {
        if (form.type().code().equals(type)) {
          return isReversible(property, type) ? direction.move(property, form) : null;
        }
      }
    }
    return null;
  }

  /** An Age must not become a Quantity where the source could have said Quantity as well. */
  private boolean isReversible(Property property, String type) {
    return type.equals(property.type().code())
        || source.properties(property.element().name()).stream()
            .noneMatch(rival -> rival.type().code().equals(type));
  }

  /** By a member's name in JSON, with or without the leading underscore. */
  @Nullable Way way(String member) {
    return ways.get(member);
  }

  /** The name in the source of the element that moves to this one. */
  String sourceName(String targetElement) {
    return sourceNames.getOrDefault(targetElement, targetElement);
  }

  Structure source() {
    return source;
  }

  Structure target() {
    return target;
  }

  /** Whether the source has no such type, and thus no name under which to carry a part of it. */
  boolean isBorrowed() {
    return isBorrowed;
  }

  List<Reshaping> rules() {
    return rules;
  }

  List<MappingRow.Yield> yields() {
    return yields;
  }

  Placeholders placeholders() {
    return placeholders;
  }

  TargetInvariants invariants() {
    return invariants;
  }
}
