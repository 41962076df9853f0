package dev.kindred.api.patch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.validation.Validators;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;

/** A FHIRPath Patch (FHIR fhirpatch.html). */
record FhirPathPatch(List<Map<String, JsonNode>> operations, Release release) implements Patch {

  private static final int STEPS_PER_OPERATION = 500;

  private static final Map<String, Set<String>> PARTS =
      Map.of(
          "add", Set.of("type", "path", "name", "value"),
          "insert", Set.of("type", "path", "index", "value"),
          "delete", Set.of("type", "path"),
          "replace", Set.of("type", "path", "value"),
          "move", Set.of("type", "path", "source", "destination"));

  static FhirPathPatch of(ObjectNode parameters, Release release) {
    // A value may refer to what only the patched resource has, so that is where the rest is
    // checked.
    List<Issue> faults =
        Validators.of(release).validate(parameters).stream()
            .filter(issue -> issue.isError() && issue.type() == IssueType.STRUCTURE)
            .toList();
    if (!faults.isEmpty()) {
      throw new Refusal(400, faults);
    }
    if (parameters.path("parameter").size() > MAX_OPERATIONS) {
      throw Refusal.of(
          400, IssueType.TOO_COSTLY, "A patch has at most " + MAX_OPERATIONS + " operations");
    }
    List<Map<String, JsonNode>> operations = new ArrayList<>();
    for (JsonNode parameter : parameters.path("parameter")) {
      Map<String, JsonNode> parts = new TreeMap<>();
      parameter.path("part").forEach(part -> parts.put(part.path("name").asText(), part));
      Set<String> wanted = PARTS.get(text(parts, "type"));
      if (!parameter.path("name").asText().equals("operation") || wanted == null) {
        throw malformed(
            operations.size(),
            "must be named \"operation\" and have a type: add, insert, delete, replace or move");
      }
      if (!wanted.equals(parts.keySet()) || wanted.size() != parameter.path("part").size()) {
        throw malformed(
            operations.size(),
            "found the parts "
                + Issue.quote(String.join(", ", parts.keySet()))
                + "; "
                + text(parts, "type")
                + " needs one each of "
                + String.join(", ", new TreeSet<>(wanted)));
      }
      operations.add(parts);
    }
    return new FhirPathPatch(operations, release);
  }

  private static Refusal malformed(int index, String text) {
    return Refusal.ofElement(IssueType.INVALID, "Parameters.parameter[" + index + "]", text);
  }

  private static String text(Map<String, JsonNode> parts, String name) {
    JsonNode part = parts.getOrDefault(name, Json.object());
    return part.propertyStream()
        .filter(member -> member.getKey().startsWith("value"))
        .map(member -> member.getValue().asText())
        .findFirst()
        .orElse("");
  }

  private static int number(Map<String, JsonNode> parts, String name) {
    String text = text(parts, name);
    if (!text.matches("-?\\d{1,9}")) {
      throw new PatchFault(
          "found the " + name + " " + Issue.quote(text) + "; allowed: a valueInteger");
    }
    return Integer.parseInt(text);
  }

  @Override
  public PatchTexts texts() {
    PatchTexts texts = new PatchTexts();
    for (Map<String, JsonNode> parts : operations) {
      String path = text(parts, "path").strip();
      addTexts(
          parts.containsKey("name")
              ? text(parts, "name")
              : path.substring(path.lastIndexOf('.') + 1),
          parts.getOrDefault("value", Json.object()),
          texts);
    }
    return texts;
  }

  private static void addTexts(String element, JsonNode part, PatchTexts texts) {
    part.path("part").forEach(child -> addTexts(child.path("name").asText(), child, texts));
    part.propertyStream()
        .filter(member -> !Set.of("name", "part").contains(member.getKey()))
        .forEach(member -> texts.add(element, member.getValue()));
  }

  @Override
  public JsonNode applyTo(ObjectNode resource, Budget budget) {
    budget.allow(FIRST_STEPS);
    PatchTargets elements = new PatchTargets(resource, release, budget);
    for (int i = 0; i < operations.size(); i++) {
      Map<String, JsonNode> parts = operations.get(i);
      budget.grant(STEPS_PER_OPERATION);
      try {
        apply(parts, elements, budget);
      } catch (TooCostly e) {
        throw failed(422, IssueType.TOO_COSTLY, i, "it " + e.getMessage());
      } catch (PatchFault fault) {
        throw failed(422, IssueType.PROCESSING, i, String.valueOf(fault.getMessage()));
      } catch (FhirPathException fault) {
        throw failed(400, IssueType.PROCESSING, i, String.valueOf(fault.getMessage()));
      }
    }
    return PatchedResource.withinLimits(resource);
  }

  private Refusal failed(int status, IssueType type, int index, String reason) {
    Map<String, JsonNode> parts = operations.get(index);
    return new Refusal(
        status,
        List.of(
            Issue.error(
                type,
                "Parameters.parameter[" + index + "]",
                text(parts, "type")
                    + " at "
                    + Issue.quote(text(parts, "path"))
                    + " failed: "
                    + reason)));
  }

  private static void apply(Map<String, JsonNode> parts, PatchTargets elements, Budget budget) {
    String path = text(parts, "path").strip();
    FhirPath.requireShort(path);
    JsonNode value = parts.getOrDefault("value", Json.object());
    switch (text(parts, "type")) {
      case "add" -> {
        TypedValue owner = one(elements.at(path));
        PatchValue added =
            PatchValue.of(
                value, ElementValues.properties(owner.structure(), text(parts, "name")), budget);
        new ElementValues(members(owner, budget), added.property(), budget).add(added);
      }
      case "delete" -> {
        List<TypedValue> found = elements.at(path);
        if (!found.isEmpty()) {
          delete(one(found), budget);
        }
      }
      case "replace" -> {
        TypedValue old = one(elements.at(path));
        PatchValue replacement =
            PatchValue.of(
                value,
                parent(old).structure().properties(requireNonNull(old.property()).element().name()),
                budget);
        slots(old, budget).remove(Math.max(0, old.index()));
        new ElementValues(members(parent(old), budget), replacement.property(), budget)
            .insert(Math.max(0, old.index()), replacement);
      }
      default -> reorder(parts, path, elements, budget);
    }
  }

  /**
   * Inserts into a list, or moves within it. The path ends in the list's name, as it may be empty.
   */
  private static void reorder(
      Map<String, JsonNode> parts, String path, PatchTargets elements, Budget budget) {
    Matcher steps = PatchTargets.LAST_STEP.matcher(path);
    if (!steps.matches()) {
      throw new PatchFault("the path must end in the name of a repeating element");
    }
    TypedValue owner = one(elements.at(steps.group(1) == null ? "$this" : steps.group(1)));
    List<Property> choices = ElementValues.properties(owner.structure(), steps.group(2));
    ElementValues list = new ElementValues(members(owner, budget), choices.get(0), budget);
    if (!choices.get(0).element().repeats()) {
      throw new PatchFault(choices.get(0).element().path() + " is not a list");
    }
    if (parts.containsKey("index")) {
      list.insert(
          number(parts, "index"),
          PatchValue.of(requireNonNull(parts.get("value")), choices, budget));
    } else {
      list.insert(number(parts, "destination"), list.remove(number(parts, "source")));
    }
  }

  /**
   * Removes an element, and then each one around it that has nothing left, as FHIR has no empty
   * ones.
   */
  private static void delete(TypedValue element, Budget budget) {
    slots(element, budget).remove(Math.max(0, element.index()));
    TypedValue owner = parent(element);
    if (owner.parent() == null || !owner.members().isEmpty()) {
      return;
    }
    if (owner.isPrimitive() && !owner.json().isMissingNode()) {
      ElementValues slots = slots(owner, budget);
      PatchValue bare = slots.remove(Math.max(0, owner.index()));
      slots.insert(Math.max(0, owner.index()), new PatchValue(bare.property(), bare.json(), null));
    } else {
      delete(owner, budget);
    }
  }

  private static TypedValue one(List<TypedValue> found) {
    if (found.size() != 1) {
      throw new PatchFault("the path matches " + found.size() + " elements; it must match one");
    }
    return found.get(0);
  }

  private static TypedValue parent(TypedValue element) {
    TypedValue parent = element.parent();
    if (parent == null) {
      throw new PatchFault(
          "the path gives the resource itself or a computed value, not an element");
    }
    return parent;
  }

  private static ElementValues slots(TypedValue element, Budget budget) {
    return new ElementValues(
        members(parent(element), budget), requireNonNull(element.property()), budget);
  }

  /** The object that holds an element's children; a primitive gets its sibling here. */
  private static ObjectNode members(TypedValue element, Budget budget) {
    if (element.members() instanceof ObjectNode members) {
      return members;
    }
    ObjectNode sibling = Json.object();
    ElementValues slots = slots(element, budget);
    PatchValue bare = slots.remove(Math.max(0, element.index()));
    slots.insert(
        Math.max(0, element.index()), new PatchValue(bare.property(), bare.json(), sibling));
    return sibling;
  }
}
