package dev.kindred.fhir.xml;

import dev.kindred.fhir.definitions.Property;
import org.jspecify.annotations.Nullable;

/** Where an element is: in the resource, and in the text. */
record XmlLocation(
    @Nullable XmlLocation parent,
    String name,
    @Nullable Property property,
    int index,
    TextPosition position) {
  static XmlLocation root(String type, TextPosition position) {
    return new XmlLocation(null, type, null, -1, position);
  }

  XmlLocation child(Property known, int at, TextPosition start) {
    return new XmlLocation(this, known.name(), known, at, start);
  }

  XmlLocation member(String unknown, TextPosition start) {
    return new XmlLocation(this, unknown, null, -1, start);
  }

  XmlLocation at(TextPosition other) {
    return new XmlLocation(parent, name, property, index, other);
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
