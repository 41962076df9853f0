package dev.kindred.fhir.validation;

import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Words the error for a JSON member that is no element. */
final class UnknownMember {
  private UnknownMember() {}

  /** Returns the name of the element that was most likely meant, or else the member's own. */
  static String report(TypedValue owner, String name, Findings findings) {
    Structure structure = owner.structure();
    String bare = name.startsWith("_") ? name.substring(1) : name;
    String found = "found the unknown element " + Issue.quote(name) + "; ";
    Property withoutSibling = structure.property(bare);
    Element choice = choice(structure, bare);
    String meant;
    String advice;
    if (withoutSibling != null) {
      meant = withoutSibling.element().name();
      advice = "allowed: " + bare + " alone, as only a primitive element has a form with \"_\"";
    } else if (choice != null) {
      meant = choice.name();
      advice = Nearest.advice(bare, names(structure, choice));
    } else {
      List<String> absent =
          structure.propertyNames().stream().filter(known -> !owner.members().has(known)).toList();
      Optional<Property> nearest =
          Nearest.to(bare, absent)
              .or(() -> Nearest.to(bare, structure.propertyNames()))
              .map(structure::property);
      meant = nearest.map(property -> property.element().name()).orElse(name);
      advice =
          nearest.map(UnknownMember::suggestion).orElse("") + "allowed: " + elementNames(structure);
    }
    findings.errorIn(IssueType.STRUCTURE, owner, name, meant, found + advice);
    return meant;
  }

  private static String suggestion(Property property) {
    return "did you mean \""
        + property.name()
        + "\""
        + (property.element().min() > 0 ? ", which is required? " : "? ");
  }

  /** The choice element of which the name is a form with a wrong type, or with none. */
  private static @Nullable Element choice(Structure structure, String name) {
    for (Element element : structure.elements()) {
      int end = element.name().length();
      if (element.isChoice()
          && name.startsWith(element.name())
          && (name.length() == end || Character.isUpperCase(name.charAt(end)))) {
        return element;
      }
    }
    return null;
  }

  static String forms(Structure structure, Element choice) {
    return String.join(", ", names(structure, choice));
  }

  private static List<String> names(Structure structure, Element choice) {
    return structure.properties(choice.name()).stream().map(Property::name).toList();
  }

  private static String elementNames(Structure structure) {
    return structure.elements().stream()
        .filter(element -> element.max() > 0)
        .map(element -> element.isChoice() ? element.name() + "[x]" : element.name())
        .collect(Collectors.joining(", "));
  }
}
