package dev.kindred.fhir.validation;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks the form of a Reference, and that it points at a type that its element allows. */
final class ReferenceCheck {
  private ReferenceCheck() {}

  static void check(TypedValue reference, LocalLinks links, Findings findings) {
    List<String> allowed = targets(reference);
    String named = null;
    for (TypedValue literal : wellFormed(reference, "reference", findings)) {
      named = typeNamedBy(literal, links, findings);
      if (named != null && !allows(allowed, named)) {
        String found = Issue.quote(literal.json().asText()) + ", a reference to " + named;
        findings.error(
            IssueType.INVALID,
            reference,
            "found " + found + "; allowed: " + String.join(", ", allowed));
        return;
      }
    }
    for (TypedValue type : wellFormed(reference, "type", findings)) {
      checkType(type, named, allowed, findings);
    }
  }

  /** The child, unless it has no text or a fault in it has been reported. */
  private static List<TypedValue> wellFormed(TypedValue reference, String name, Findings findings) {
    boolean usable =
        reference.json().path(name).isTextual()
            && !findings.explains(reference, Set.of(name), true);
    return usable ? reference.children(name) : List.of();
  }

  /** A CodeableReference states the targets for the Reference inside it. */
  private static List<String> targets(TypedValue reference) {
    TypedValue parent = reference.parent();
    TypedValue holder =
        parent != null && parent.type().equals("CodeableReference") ? parent : reference;
    Property property = holder.property();
    return property == null ? List.of() : property.type().targets();
  }

  private static boolean allows(List<String> allowed, String type) {
    return allowed.isEmpty() || allowed.contains(type);
  }

  private static @Nullable String typeNamedBy(
      TypedValue literal, LocalLinks links, Findings findings) {
    Definitions definitions = literal.definitions();
    String text = literal.json().asText();
    if (text.startsWith("#")) {
      return links
          .follow(text, literal, findings)
          .map(TypedValue::type)
          .filter(definitions::isResourceType)
          .orElse(null);
    }
    int query = text.indexOf('?');
    if (query > 0 && definitions.isResourceType(text.substring(0, query)) && isInBundle(literal)) {
      return text.substring(0, query);
    }
    Optional<RestfulReference> target = RestfulReference.of(text, definitions);
    if (!Primitives.hasNoSpace(text) || (target.isEmpty() && !RestfulReference.isAbsolute(text))) {
      findings.error(
          IssueType.VALUE,
          literal,
          "found "
              + Issue.quote(text)
              + "; allowed: a resource type and id such as Patient/1, an absolute URL, or #id");
      return null;
    }
    // In a Bundle, a urn:uuid shows its type only through the entry that has it.
    return target
        .map(RestfulReference::type)
        .or(() -> literal.resolve().map(TypedValue::type).filter(definitions::isResourceType))
        .orElse(null);
  }

  /** Only there can a reference be a search (FHIR http.html#trules). */
  private static boolean isInBundle(TypedValue value) {
    TypedValue parent = value.parent();
    return parent != null && (parent.type().equals("Bundle") || isInBundle(parent));
  }

  private static void checkType(
      TypedValue type, @Nullable String named, List<String> allowed, Findings findings) {
    String stated = RestfulReference.typeName(type.json().asText());
    String expected;
    if (named != null) {
      expected = stated.equals(named) ? null : named + ", which the reference points at";
    } else if (!allowed.isEmpty()) {
      expected = allowed.contains(stated) ? null : String.join(", ", allowed);
    } else {
      // An absolute URL names a logical model.
      boolean known =
          type.definitions().isResourceType(stated) || RestfulReference.isAbsolute(stated);
      expected = known ? null : "the name of a resource type";
    }
    if (expected != null) {
      findings.error(
          IssueType.INVALID,
          type,
          "found " + Issue.quote(type.json().asText()) + "; allowed: " + expected);
    }
  }
}
