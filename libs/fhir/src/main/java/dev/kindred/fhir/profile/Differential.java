package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Finds or makes the {@link ElementRule} that each element of a differential or a snapshot is
 * about.
 */
final class Differential {
  private static final int MAX_DEPTH = 40;

  private final Profile profile;
  private final ProfileCompiler.Layer layer;
  private final CompileProblems problems;

  /** By path, the slice that the following elements belong to. */
  private final Map<String, String> openSlices = new HashMap<>();

  /** The choices that are named by a type, as in {@code deceasedBoolean}, with those types. */
  private final Map<ElementRule, Set<String>> renamed = new LinkedHashMap<>();

  private final Set<ElementRule> typed = new HashSet<>();

  Differential(Profile profile, ProfileCompiler.Layer layer, CompileProblems problems) {
    this.profile = profile;
    this.layer = layer;
    this.problems = problems;
  }

  void apply() {
    RuleReader reader = new RuleReader(profile, layer, problems);
    boolean byIds = hasSoundIds();
    int index = 0;
    for (JsonNode element : layer.elements()) {
      String path = element.path("path").asText();
      problems.at(
          "StructureDefinition." + layer.part() + ".element[" + index++ + "]",
          element.path("id").asText(path));
      String[] names = path.split("\\.", -1);
      if (path.chars().filter(c -> c == '.').count()
              + element.path("id").asText().chars().filter(c -> c == '/').count()
              + element.path("sliceName").asText().chars().filter(c -> c == '/').count()
          > MAX_DEPTH) {
        problems.error(
            IssueType.TOO_COSTLY, "found too long a path; allowed: " + MAX_DEPTH + " steps");
        continue;
      }
      place(element, names, byIds ? slicesById(element) : slicesByOrder(element, names), reader);
    }
    renamed.forEach(this::narrow);
  }

  private void place(JsonNode element, String[] names, List<String> slices, RuleReader reader) {
    if (!profile.definitions.isA(profile.type, names[0])) {
      problems.error(
          IssueType.INVALID,
          "found a path that starts with " + Issue.quote(names[0]) + "; allowed: " + profile.type);
      return;
    }
    ElementRule rule = profile.root;
    for (int i = 1; i < names.length && rule != null; i++) {
      if (i == names.length - 1 && names[i].equals("value") && isPrimitive(rule)) {
        reader.readPrimitiveValue(element, rule);
        return;
      }
      rule = step(rule, names[i], slices.get(i));
    }
    if (rule != null) {
      if (element.has("type") || element.has("slicing")) {
        typed.add(rule);
      }
      reader.read(element, rule);
    }
  }

  private static boolean isPrimitive(ElementRule rule) {
    return rule.typeCodes().stream().allMatch(code -> Character.isLowerCase(code.charAt(0)));
  }

  /** Ids say which slice an element is in. Where they are absent or careless, order does. */
  private boolean hasSoundIds() {
    Set<String> seen = new HashSet<>();
    for (JsonNode element : layer.elements()) {
      String id = element.path("id").asText();
      String slice = element.path("sliceName").asText();
      if (id.isEmpty()
          || !seen.add(id)
          || id.split("\\.", -1).length != element.path("path").asText().split("\\.", -1).length
          || (!slice.isEmpty() && !id.endsWith(":" + slice))) {
        return false;
      }
    }
    return true;
  }

  private static List<String> slicesById(JsonNode element) {
    return Arrays.stream(element.path("id").asText().split("\\.", -1))
        .map(step -> step.contains(":") ? step.substring(step.indexOf(':') + 1) : "")
        .toList();
  }

  private List<String> slicesByOrder(JsonNode element, String[] names) {
    String path = element.path("path").asText();
    openSlices.keySet().removeIf(open -> !path.startsWith(open + "."));
    if (element.has("sliceName")) {
      openSlices.put(path, element.path("sliceName").asText());
    }
    List<String> slices = new ArrayList<>();
    StringJoiner prefix = new StringJoiner(".");
    for (String name : names) {
      slices.add(openSlices.getOrDefault(prefix.add(name).toString(), ""));
    }
    return slices;
  }

  private @Nullable ElementRule step(ElementRule owner, String step, String slice) {
    String name = step.replace("[x]", "");
    ElementRule child = owner.children.get(name);
    if (child == null) {
      List<Structure> structures = structures(owner);
      Property form =
          structures.stream()
              .map(one -> one.property(name))
              .filter(Objects::nonNull)
              .findFirst()
              .orElse(null);
      String element = form == null ? name : form.element().name();
      List<Property> properties =
          structures.stream().flatMap(one -> one.properties(element).stream()).distinct().toList();
      if (properties.isEmpty()) {
        reportUnknown(step, structures);
        return null;
      }
      child =
          owner.children.computeIfAbsent(
              element, key -> new ElementRule(profile, owner, key, null, properties));
      if (form != null && !element.equals(name)) {
        renamed.computeIfAbsent(child, key -> new LinkedHashSet<>()).add(form.type().code());
        return slice(child, name);
      }
    }
    if (!slice.isEmpty()) {
      for (String part : slice.split("/", -1)) {
        child = slice(child, part);
      }
    }
    return child;
  }

  private ElementRule slice(ElementRule sliced, String name) {
    ElementRule slice = sliced.slices.get(name);
    if (slice == null) {
      slice = new ElementRule(profile, sliced, sliced.name, name, sliced.properties);
      sliced.slices.put(name, slice);
      for (Property form : sliced.properties) {
        if (sliced.isChoice() && form.name().equals(name)) {
          slice.types = List.of(AllowedType.plain(form.type().code()));
        }
      }
    }
    return slice;
  }

  private List<Structure> structures(ElementRule rule) {
    List<String> codes = rule.typeCodes();
    if (rule.properties.isEmpty() || rule.properties.get(0).holdsResource()) {
      return codes.stream().map(profile.definitions::structure).toList();
    }
    return rule.properties.stream()
        .filter(property -> codes.contains(property.type().code()))
        .map(Property::content)
        .toList();
  }

  private void reportUnknown(String step, List<Structure> structures) {
    Set<String> known = new LinkedHashSet<>();
    structures.forEach(structure -> known.addAll(structure.propertyNames()));
    String text =
        "found "
            + Issue.quote(step)
            + ", which is no element in "
            + profile.release().displayName()
            + Nearest.to(step, known).map(name -> "; did you mean \"" + name + "\"?").orElse("");
    if (layer.isSnapshot()) {
      problems.cannotRun(text);
    } else {
      problems.error(IssueType.INVALID, text);
    }
  }

  /** A choice that is named only by some of its types has no others, unless those are barred. */
  private void narrow(ElementRule choice, Set<String> codes) {
    List<ElementRule> named =
        choice.slices.values().stream()
            .filter(slice -> codes.containsAll(slice.typeCodes()))
            .toList();
    if (layer.isSnapshot()
        || typed.contains(choice)
        || named.stream().allMatch(slice -> slice.max == 0)) {
      return;
    }
    choice.types =
        choice.types.isEmpty()
            ? codes.stream().map(AllowedType::plain).toList()
            : choice.types.stream().filter(type -> codes.contains(type.code())).toList();
  }
}
