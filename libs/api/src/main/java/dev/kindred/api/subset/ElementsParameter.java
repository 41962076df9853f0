package dev.kindred.api.subset;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The {@code _elements} parameter (FHIR search.html#_elements).
 *
 * @param plain the names without a type, which bear on what was asked for
 * @param byType the names given as {@code Type.element}, which also bear on included records
 */
record ElementsParameter(Set<String> plain, Map<String, Set<String>> byType) implements View {
  static final String PARAMETER = "_elements";
  private static final int MAX_NAMES = 200;

  /** Reads names, each of which one of the {@code types} must have unless it names its own. */
  static ElementsParameter parse(
      List<String> lists, List<String> types, Definitions definitions, boolean lenient) {
    String[] names = String.join(",", lists).split(",", MAX_NAMES + 1);
    if (names.length > MAX_NAMES) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY, PARAMETER, "found more than the limit of " + MAX_NAMES + " names");
    }
    ElementsParameter elements = new ElementsParameter(new HashSet<>(), new HashMap<>());
    List<Refusal> refusals = new ArrayList<>();
    for (String name : names) {
      try {
        elements.add(name.strip(), types, definitions);
      } catch (Refusal refusal) {
        refusals.add(refusal);
      }
    }
    if (!refusals.isEmpty() && !lenient) {
      throw Refusal.ofAll(refusals);
    }
    return elements;
  }

  private void add(String name, List<String> types, Definitions definitions) {
    String[] steps = name.split("\\.", 3);
    if (steps.length == 1) {
      plain.add(element(name, types, definitions));
    } else if (steps.length == 2 && definitions.isResourceType(steps[0])) {
      String element = element(steps[1], List.of(steps[0]), definitions);
      byType.computeIfAbsent(steps[0], type -> new HashSet<>()).add(element);
    } else {
      throw Refusal.invalid(
          PARAMETER,
          name,
          "a top-level element, alone or after its resource type, as in name or Patient.name");
    }
  }

  /** A choice goes by any of its names: {@code born}, {@code born[x]}, {@code bornDate}. */
  private static String element(String name, List<String> types, Definitions definitions) {
    Set<String> known = new LinkedHashSet<>();
    for (String type : types) {
      Structure structure = definitions.structure(type);
      Property property = structure.property(name);
      if (property != null) {
        return property.element().name();
      }
      for (Element element : structure.elements()) {
        if (name.equals(element.name())
            || (element.isChoice() && name.equals(element.name() + "[x]"))) {
          return element.name();
        }
        known.add(element.name());
      }
    }
    if (name.equals("resourceType")) {
      return name;
    }
    throw Refusal.ofParameter(
        IssueType.INVALID,
        PARAMETER,
        "found %s, which is no element of %s; %s"
            .formatted(Issue.quote(name), String.join(" or ", types), Nearest.advice(name, known)));
  }

  @Override
  public boolean trim(ObjectNode resource, Structure structure, boolean included) {
    Set<String> wanted = new HashSet<>(included ? Set.of() : plain);
    wanted.addAll(byType.getOrDefault(resource.path("resourceType").asText(), Set.of()));
    if (!wanted.isEmpty()) {
      View.retain(
          resource,
          structure,
          element ->
              View.isEssential(element) || element.isModifier() || wanted.contains(element.name()));
    }
    return !wanted.isEmpty();
  }
}
