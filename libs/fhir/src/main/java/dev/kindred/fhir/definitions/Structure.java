package dev.kindred.fhir.definitions;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The children of a resource, a data type or a backbone element, in the order FHIR defines. */
public final class Structure {
  private final Element root;
  private final List<Element> elements;
  private final List<Element> required;
  private final Map<String, Property> byName = new LinkedHashMap<>();
  private final Map<String, List<Property>> byElement = new HashMap<>();

  Structure(Element root, List<Property> properties) {
    this.root = root;
    Map<String, Element> ordered = new LinkedHashMap<>();
    for (Property property : properties) {
      String element = property.element().name();
      ordered.put(element, property.element());
      byName.put(property.name(), property);
      byElement.computeIfAbsent(element, name -> new ArrayList<>()).add(property);
    }
    byElement.replaceAll((name, choices) -> List.copyOf(choices));
    elements = List.copyOf(ordered.values());
    required = elements.stream().filter(element -> element.min() > 0).toList();
  }

  /** The element that owns these children. */
  public Element root() {
    return root;
  }

  public List<Element> elements() {
    return elements;
  }

  public List<Element> requiredElements() {
    return required;
  }

  /** By its name in JSON, such as {@code bornDate}. */
  public @Nullable Property property(String name) {
    return byName.get(name);
  }

  /** By its name in FHIRPath, such as {@code born}: one property for each type. */
  public List<Property> properties(String elementName) {
    return byElement.getOrDefault(elementName, List.of());
  }

  public Set<String> propertyNames() {
    return Collections.unmodifiableSet(byName.keySet());
  }
}
