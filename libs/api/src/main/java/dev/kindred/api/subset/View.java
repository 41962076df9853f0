package dev.kindred.api.subset;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import java.util.function.Predicate;

/** Which parts of a resource a client wants. */
sealed interface View permits Summary, ElementsParameter {
  /**
   * Takes the other parts out, and returns whether this view bears on the resource at all.
   *
   * @param included whether a search brought it along, rather than matched it
   */
  boolean trim(ObjectNode resource, Structure structure, boolean included);

  /** Keeps the chosen elements, each in all its JSON forms. */
  static void retain(ObjectNode object, Structure structure, Predicate<Element> chosen) {
    object
        .properties()
        .removeIf(
            member -> {
              String name = member.getKey();
              Property property =
                  structure.property(name.startsWith("_") ? name.substring(1) : name);
              return property != null && !chosen.test(property.element());
            });
  }

  /** What every view keeps of a resource. */
  static boolean isEssential(Element element) {
    return element.min() > 0 || element.name().equals("id") || element.name().equals("meta");
  }
}
