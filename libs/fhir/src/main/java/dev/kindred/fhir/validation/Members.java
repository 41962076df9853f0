package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.terminology.ValueSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Matches the members of a JSON object with its elements: names, choices and cardinality. */
final class Members {
  private final Findings findings;
  private final Occurrences occurrences;

  Members(Findings findings, Consumer<TypedValue> visitor) {
    this.findings = findings;
    occurrences = new Occurrences(findings, visitor);
  }

  void check(TypedValue owner) {
    Structure structure = owner.structure();
    JsonNode object = owner.members();
    // By element name: the member that gave the element, or was meant to.
    Map<String, String> given = new HashMap<>();
    Set<String> misspelt = new HashSet<>();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (findings.isStopped()) {
        return;
      }
      String name = member.getKey();
      boolean sibling = name.startsWith("_");
      Property property = structure.property(sibling ? name.substring(1) : name);
      if (property == null || (sibling && !property.allowsSibling())) {
        if (name.equals(Comments.NAME) && Comments.areIn(owner)) {
          Comments.check(owner, findings);
        } else if (!(name.equals("resourceType") && owner.isResource())) {
          misspelt.add(UnknownMember.report(owner, name, findings));
        }
      } else if (!sibling || !object.has(property.name())) {
        String rival = given.putIfAbsent(property.element().name(), property.name());
        if (rival != null) {
          reportSecondChoice(owner, property, rival);
        }
        occurrences.check(owner, property);
      }
    }
    for (Element element : structure.requiredElements()) {
      if (!given.containsKey(element.name()) && !misspelt.contains(element.name())) {
        reportMissing(owner, element);
      }
    }
  }

  private void reportSecondChoice(TypedValue owner, Property property, String rival) {
    String element = property.element().name();
    findings.errorIn(
        IssueType.STRUCTURE,
        owner,
        element,
        element,
        "found both %s and %s; allowed: one form of %s[x]"
            .formatted(rival, property.name(), element));
  }

  private void reportMissing(TypedValue owner, Element element) {
    String allowed =
        element.isChoice()
            ? "one of " + UnknownMember.forms(owner.structure(), element)
            : Bindings.valueSet(element, owner.definitions())
                .map(ValueSet::describe)
                .orElse(
                    "a value of type "
                        + element.types().get(0).code()
                        + " ("
                        + element.shortText()
                        + ")");
    findings.errorIn(
        IssueType.REQUIRED,
        owner,
        element.name(),
        element.name(),
        "found nothing, but the element is required; allowed: " + allowed);
  }
}
