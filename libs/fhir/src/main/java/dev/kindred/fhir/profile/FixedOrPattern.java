package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A fixed value, or a pattern (FHIR
 * elementdefinition-definitions.html#ElementDefinition.pattern_x_).
 *
 * @param allowsExtensions whether a fixed primitive has extensions itself
 */
record FixedOrPattern(JsonNode json, boolean exact, boolean allowsExtensions) implements ValueRule {
  static final String FIXED = "fixed";
  static final String PATTERN = "pattern";

  static Stream<FixedOrPattern> of(ElementRule rule) {
    return Stream.of(FIXED, PATTERN)
        .map(rule.valueRules::get)
        .filter(Objects::nonNull)
        .map(FixedOrPattern.class::cast);
  }

  @Override
  public void check(TypedValue value, ElementRule rule, ProfileCheck check) {
    if (!matches(value.json())) {
      check.error(
          rule,
          IssueType.VALUE,
          value,
          () ->
              "found "
                  + MessageValues.of(value.json())
                  + "; allowed: "
                  + describe()
                  + difference(value.json()));
    } else if (exact
        && !allowsExtensions
        && value.isPrimitive()
        && value.members().has("extension")) {
      check.error(
          rule,
          IssueType.VALUE,
          value,
          () -> "found extensions; allowed: " + describe() + ", with none");
    }
  }

  boolean matches(JsonNode found) {
    return matches(json, found);
  }

  /** What it demands of a child. */
  List<FixedOrPattern> below(String name) {
    List<FixedOrPattern> parts = new ArrayList<>();
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      String key = member.getKey();
      if (key.equals(name) || (name.equals("value") && key.matches("value[A-Z]\\w+"))) {
        JsonNode value = member.getValue();
        (value.isArray() ? value.valueStream() : Stream.of(value))
            .forEach(item -> parts.add(new FixedOrPattern(item, exact, true)));
      }
    }
    return parts;
  }

  String describe() {
    return (json.isValueNode() ? "only " : exact ? "exactly " : "a value that has ")
        + MessageValues.of(json);
  }

  private boolean matches(JsonNode wanted, JsonNode found) {
    if (wanted.isValueNode()) {
      return (wanted.isNumber() && found.isNumber())
          ? wanted.decimalValue().compareTo(found.decimalValue()) == 0
          : found.isValueNode() && wanted.asText().equals(found.asText());
    }
    if (wanted.getNodeType() != found.getNodeType()) {
      return false;
    }
    if (wanted.isArray()) {
      return matchesItems(wanted, found);
    }
    for (Map.Entry<String, JsonNode> member : wanted.properties()) {
      if (!matches(member.getValue(), found.path(member.getKey()))) {
        return false;
      }
    }
    return !exact || found.size() - (found.has("id") && !wanted.has("id") ? 1 : 0) == wanted.size();
  }

  private boolean matchesItems(JsonNode wanted, JsonNode found) {
    for (int i = 0; i < wanted.size(); i++) {
      boolean met = exact && matches(wanted.get(i), found.path(i));
      for (int j = 0; !exact && !met && j < found.size(); j++) {
        met = matches(wanted.get(i), found.get(j));
      }
      if (!met) {
        return false;
      }
    }
    return !exact || wanted.size() == found.size();
  }

  /** Points at the first part that is off, where it is plain which parts belong together. */
  private String difference(JsonNode whole) {
    String path = "";
    JsonNode wanted = json;
    JsonNode found = whole;
    while (wanted.isContainerNode() && wanted.getNodeType() == found.getNodeType()) {
      if (wanted.isArray() && wanted.size() == 1 && found.size() == 1) {
        wanted = wanted.get(0);
        found = found.get(0);
        continue;
      }
      JsonNode owner = found;
      String name =
          wanted
              .propertyStream()
              .filter(member -> !matches(member.getValue(), owner.path(member.getKey())))
              .map(Map.Entry::getKey)
              .findFirst()
              .orElse(null);
      if (name == null) {
        break;
      }
      path += (path.isEmpty() ? "" : ".") + name;
      wanted = wanted.path(name);
      found = found.path(name);
    }
    return path.isEmpty() ? "" : "; " + path + (found.isMissingNode() ? " is missing" : " differs");
  }
}
