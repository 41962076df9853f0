package dev.kindred.fhir.definitions;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An element with one of its types, under the name that the pair has in JSON and XML. */
public final class Property {
  private final Element element;
  private final ElementType type;
  private final String name;
  private final String siblingName;
  private final Supplier<Structure> source;
  private volatile @Nullable Structure content;

  Property(Element element, ElementType type, String spelling, Supplier<Structure> source) {
    this.element = element;
    this.type = type;
    this.source = source;
    name =
        element.isChoice()
            ? element.name() + Character.toUpperCase(spelling.charAt(0)) + spelling.substring(1)
            : element.name();
    siblingName = "_" + name;
  }

  public Element element() {
    return element;
  }

  public ElementType type() {
    return type;
  }

  /** Such as {@code bornDate}. */
  public String name() {
    return name;
  }

  /** Such as {@code _bornDate}, where JSON keeps a primitive's id and extensions. */
  public String siblingName() {
    return siblingName;
  }

  public boolean allowsSibling() {
    return type.isPrimitive() && element.representation() == Element.Representation.ELEMENT;
  }

  /** Whether the value is a resource, whose own {@code resourceType} decides its structure. */
  public boolean holdsResource() {
    return type.code().equals("Resource");
  }

  /** What a value holds; for a primitive, what its sibling holds. Loaded on first use. */
  public Structure content() {
    Structure known = content;
    if (known == null) {
      known = source.get();
      content = known;
    }
    return known;
  }
}
