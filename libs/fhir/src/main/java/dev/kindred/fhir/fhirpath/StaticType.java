package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of item that an expression can give, known without a resource.
 *
 * @param property the element that it stands in; null at the root and for a computed value
 */
public record StaticType(String type, @Nullable Property property, Origin origin) {
  /** Where an item comes from. */
  public enum Origin {
    ELEMENT,
    COMPUTED,
    /** From {@code resolve()}: another record, of which only the type is known. */
    RESOLVED
  }

  public static StaticType ofResource(String type) {
    return new StaticType(type, null, Origin.ELEMENT);
  }

  static StaticType computed(String type) {
    return new StaticType(type, null, Origin.COMPUTED);
  }

  /** The element's path, such as {@code Patient.deceased[x]}, or else the type. */
  public String source() {
    return property == null ? type : property.element().path();
  }

  public List<StaticType> children(String name, Definitions definitions) {
    return structure(definitions).properties(name).stream()
        .map(child -> new StaticType(child.type().code(), child, origin))
        .toList();
  }

  Structure structure(Definitions definitions) {
    return property == null || property.holdsResource()
        ? definitions.structure(type)
        : property.content();
  }
}
