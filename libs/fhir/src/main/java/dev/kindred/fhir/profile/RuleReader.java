package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Adds to a {@link ElementRule} what an ElementDefinition says beyond the release's own definition.
 */
final class RuleReader {
  private static final String R5_ELEMENT =
      "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.";

  /** They stand on every element or resource, and the release's validator sees to them. */
  private static final Pattern UNIVERSAL = Pattern.compile("ele-1|ext-1|dom-[1-6]");

  /** HL7's extensions that state a rule which this engine does not have. */
  private static final List<String> NOT_RUN =
      List.of(
          "maxDecimalPlaces",
          "maxSize",
          "mimeType",
          "elementdefinition-allowedUnits",
          "narrative-language-control",
          "narrative-source-control");

  private final Profile profile;
  private final ProfileCompiler.Layer layer;
  private final CompileProblems problems;
  private final TypeReader types;

  RuleReader(Profile profile, ProfileCompiler.Layer layer, CompileProblems problems) {
    this.profile = profile;
    this.layer = layer;
    this.problems = problems;
    types = new TypeReader(profile, layer, problems);
  }

  void read(JsonNode element, ElementRule rule) {
    if (rule.parent == null) {
      profile.isModifier |= element.path("isModifier").asBoolean();
      rule.max = Math.min(rule.max, max(element));
    } else {
      readCardinality(element, rule);
      types.read(element, rule);
      readContentReference(element, rule);
    }
    if (element.has("slicing")) {
      ObjectNode merged = rule.slicing instanceof ObjectNode known ? known : Json.object();
      element
          .path("slicing")
          .properties()
          .forEach(part -> merged.set(part.getKey(), part.getValue()));
      rule.slicing = merged;
    }
    readValueRules(element, rule);
    readPresence(element, rule);
    NOT_RUN.stream()
        .filter(name -> extensions(element, name).findAny().isPresent())
        .forEach(name -> problems.cannotRun("the extension " + name + " is not checked"));
    rule.mustBePopulated |= extensions(element, "obligation").anyMatch(RuleReader::demandsValue);
  }

  /** A primitive's {@code value} is no element in JSON: its rules are the primitive's own. */
  void readPrimitiveValue(JsonNode element, ElementRule primitive) {
    if (element.path("min").asInt() > 0) {
      primitive.valueRules.put("presence", TextRules.mustHaveValue(List.of()));
    } else if (max(element) == 0) {
      primitive.valueRules.put("presence", TextRules.mustLackValue());
    }
    readValueRules(element, primitive);
  }

  private static int max(JsonNode element) {
    String max = element.path("max").asText();
    return max.matches("\\d{1,9}") ? Integer.parseInt(max) : ElementRule.UNLIMITED;
  }

  private void readCardinality(JsonNode element, ElementRule rule) {
    Element own = rule.properties.get(0).element();
    boolean isSlice = rule.sliceName != null;
    int least = Math.max(rule.min, isSlice ? 0 : own.min());
    int most = Math.min(rule.max, isSlice ? ElementRule.UNLIMITED : own.max());
    int min = element.path("min").asInt(least);
    int max = element.has("max") ? max(element) : most;
    if (!element.path("max").asText("*").matches("\\*|\\d{1,10}")) {
      problems.error(
          IssueType.VALUE,
          "found the max "
              + Issue.quote(element.path("max").asText())
              + "; allowed: a number or *");
    } else if (min > max) {
      problems.error(
          IssueType.INVALID,
          "found "
              + ElementRule.cardinality(min, max)
              + "; allowed: a min that is not above the max");
    } else if ((min < least || max > most) && !layer.isSnapshot() && !isSlice) {
      problems.error(
          IssueType.INVALID,
          "found %s; allowed: no wider than the base's %s"
              .formatted(ElementRule.cardinality(min, max), ElementRule.cardinality(least, most)));
    }
    rule.min = min > least ? min : rule.min;
    rule.max = max < most ? max : rule.max;
  }

  /** A reference to the release's own element, which snapshots repeat, adds nothing. */
  private void readContentReference(JsonNode element, ElementRule rule) {
    String reference = element.path("contentReference").asText();
    if (reference.startsWith("#")
        || reference.startsWith(layer.json().path("url").asText() + "#")) {
      String id = reference.substring(reference.indexOf('#') + 1);
      if (!layer.isSnapshot() || !id.equals(rule.properties.get(0).content().root().path())) {
        rule.contentReference = id;
      }
    }
  }

  private void readValueRules(JsonNode element, ElementRule rule) {
    for (Map.Entry<String, JsonNode> member : element.properties()) {
      String name = member.getKey();
      JsonNode value = member.getValue();
      if (name.startsWith("fixed") || name.startsWith("pattern")) {
        readExpected(name, element, rule);
      } else if (name.startsWith("minValue") || name.startsWith("maxValue")) {
        // Snapshots give each integer the limits of its type.
        ValueBound.read(name, value, rule, problems)
            .ifPresent(bound -> rule.valueRules.put(name.substring(0, 3), bound));
      } else if (name.equals("maxLength")) {
        rule.valueRules.put(name, TextRules.maxLength(value.asInt()));
      }
    }
    extensions(element, "minLength")
        .forEach(
            one ->
                rule.valueRules.put(
                    "minLength", TextRules.minLength(one.path("valueInteger").asInt())));
    Stream.concat(Stream.of(element), element.path("type").valueStream())
        .flatMap(owner -> extensions(owner, "regex"))
        .forEach(
            one ->
                rule.valueRules.put(
                    "regex",
                    TextRules.regex(
                        one.path("valueString").asText(), rule.profile.compiling, problems)));
    if (element.has("binding")) {
      Binding.read(element.path("binding"), rule, layer, problems);
    }
    for (JsonNode constraint : element.path("constraint")) {
      if (!isOfRelease(constraint, rule)) {
        rule.valueRules.put(
            "invariant " + constraint.path("key").asText(),
            ProfileInvariant.read(constraint, profile, problems));
      }
    }
  }

  private void readExpected(String name, JsonNode element, ElementRule rule) {
    JsonNode value = element.path(name);
    boolean fits =
        rule.typeCodes().stream()
            .anyMatch(code -> Character.isLowerCase(code.charAt(0)) == value.isValueNode());
    if (!fits) {
      problems.error(
          IssueType.INVALID,
          "found %s; allowed: a value of the type %s"
              .formatted(Issue.quote(name), String.join(" or ", rule.typeCodes())));
      return;
    }
    boolean exact = name.startsWith("fixed");
    rule.valueRules.put(
        exact ? FixedOrPattern.FIXED : FixedOrPattern.PATTERN,
        new FixedOrPattern(value, exact, element.has("_" + name)));
  }

  private void readPresence(JsonNode element, ElementRule rule) {
    List<String> alternatives = new ArrayList<>();
    element.path("valueAlternatives").forEach(url -> alternatives.add(url.asText()));
    boolean mustHaveValue = element.path("mustHaveValue").asBoolean();
    for (JsonNode extension : element.path("extension")) {
      String url = extension.path("url").asText();
      if (url.equals(R5_ELEMENT + "valueAlternatives")) {
        alternatives.add(extension.path("valueCanonical").asText());
      }
      mustHaveValue |=
          url.equals(R5_ELEMENT + "mustHaveValue") && extension.path("valueBoolean").asBoolean();
    }
    if (mustHaveValue || !alternatives.isEmpty()) {
      rule.valueRules.put(
          "presence", TextRules.mustHaveValue(mustHaveValue ? List.of() : alternatives));
    }
  }

  private boolean isOfRelease(JsonNode constraint, ElementRule rule) {
    String key = constraint.path("key").asText();
    if (UNIVERSAL.matcher(key).matches()
        || (layer.isSnapshot()
            && ProfileCompiler.typeNamedBy(constraint.path("source").asText(), profile.definitions)
                != null)) {
      return true;
    }
    Stream<Element> owners =
        rule.properties.isEmpty()
            ? Stream.of(profile.definitions.structure(profile.type).root())
            : rule.isChoice()
                ? Stream.of(rule.properties.get(0).element())
                : Stream.of(
                    rule.properties.get(0).element(), rule.properties.get(0).content().root());
    return owners
        .flatMap(owner -> owner.constraints().stream())
        .anyMatch(
            own ->
                own.key().equals(key)
                    && (layer.isSnapshot()
                        || own.expression().equals(constraint.path("expression").asText())));
  }

  private static boolean demandsValue(JsonNode obligation) {
    List<JsonNode> parts = obligation.path("extension").valueStream().toList();
    // One with a filter or a usage holds only in some cases.
    return parts.stream().anyMatch(part -> part.path("valueCode").asText().equals("SHALL:populate"))
        && parts.stream()
            .noneMatch(part -> Set.of("filter", "usage").contains(part.path("url").asText()));
  }

  /** One of HL7's extensions, from the core or the tools' package. */
  static Stream<JsonNode> extensions(JsonNode owner, String name) {
    return owner
        .path("extension")
        .valueStream()
        .filter(
            one ->
                one.path("url").asText().startsWith("http://hl7.org/fhir/")
                    && one.path("url").asText().endsWith("/StructureDefinition/" + name));
  }
}
