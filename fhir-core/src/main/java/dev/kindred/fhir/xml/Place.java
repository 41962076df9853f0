package dev.kindred.fhir.xml;

import dev.kindred.fhir.definitions.Property;
import org.jspecify.annotations.Nullable;

/** Where an element is: in the resource, and in the text. */
record Place(
    @Nullable Place parent,
    String name,
    @Nullable Property property,
    int index,
    Position position) {
  static Place root(String type, Position position) {
    return new Place(null, type, null, -1, position);
  }

  Place child(Property known, int at, Position start) {
    return new Place(this, known.name(), known, at, start);
  }

  Place member(String unknown, Position start) {
    return new Place(this, unknown, null, -1, start);
  }

  Place at(Position other) {
    return new Place(parent, name, property, index, other);
  }

  /** In FHIRPath, as the validator writes it: {@code FamilyMemberHistory.born.ofType(date)}. */
  String expression() {
    String step =
        property != null && property.element().isChoice()
            ? property.element().name() + ".ofType(" + property.type().code() + ")"
            : step();
    return parent == null ? step : parent.expression() + "." + step;
  }

  /** As the client wrote it: {@code FamilyMemberHistory.bornDate}. */
  String label() {
    return parent == null ? step() : parent.label() + "." + step();
  }

  private String step() {
    return index < 0 ? name : name + "[" + index + "]";
  }
}
