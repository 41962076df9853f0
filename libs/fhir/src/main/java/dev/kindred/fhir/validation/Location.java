package dev.kindred.fhir.validation;

import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.regex.Pattern;

/**
 * Where a fault is.
 *
 * @param expression in FHIRPath, as in {@code FamilyMemberHistory.born.ofType(date)}
 * @param label as the client wrote it, as in {@code FamilyMemberHistory.bornDate}
 */
public record Location(String expression, String label) {
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_]\\w{0,63}");

  public static Location of(TypedValue value) {
    TypedValue parent = value.parent();
    Property property = value.property();
    if (parent == null || property == null) {
      return new Location(value.type(), value.type());
    }
    Location outer = of(parent);
    Element element = property.element();
    String index = value.index() < 0 ? "" : "[" + value.index() + "]";
    String type = element.isChoice() ? ".ofType(" + property.type().code() + ")" : "";
    return new Location(
        outer.expression + "." + element.name() + index + type,
        outer.label + "." + property.name() + index);
  }

  /** A name that cannot stand in a path is reported at its owner. */
  public Location member(String name) {
    return PLAIN_NAME.matcher(name).matches()
        ? new Location(expression + "." + name, label + "." + name)
        : this;
  }
}
