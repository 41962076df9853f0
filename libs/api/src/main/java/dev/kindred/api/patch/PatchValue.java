package dev.kindred.api.patch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The value of one element as JSON holds it: the value itself, and for a primitive what its {@code
 * _sibling} has. Either may be null.
 */
record PatchValue(Property property, @Nullable JsonNode json, @Nullable JsonNode sibling) {
  private static final String PREFIX = "value";

  /** Reads a part of a Parameters resource as a value of the element with these properties. */
  static PatchValue of(JsonNode part, List<Property> choices, Budget budget) {
    Property first = choices.get(0);
    if (part.has("resource") && first.holdsResource()) {
      return new PatchValue(first, part.get("resource").deepCopy(), null);
    }
    if (part.has("part")
        && choices.size() == 1
        && !first.type().isPrimitive()
        && !first.holdsResource()) {
      ObjectNode members = Json.object();
      for (JsonNode child : part.path("part")) {
        PatchValue value =
            of(
                child,
                ElementValues.properties(first.content(), child.path("name").asText()),
                budget);
        new ElementValues(members, value.property(), budget).add(value);
      }
      return new PatchValue(first, members, null);
    }
    String type =
        part.propertyStream()
            .map(member -> member.getKey().replaceFirst("^_", ""))
            .filter(name -> name.startsWith(PREFIX))
            .map(name -> name.substring(PREFIX.length()))
            .findFirst()
            .orElse("");
    boolean isText =
        choices.size() == 1 && !type.isEmpty() && !part.path(PREFIX + type).isContainerNode();
    Property fitting =
        choices.stream()
            .filter(choice -> choice.type().code().equalsIgnoreCase(type))
            .findFirst()
            // Clients send valueString for a code or a date. Validation then judges the text.
            .or(() -> Optional.of(first).filter(only -> isText && only.type().isPrimitive()))
            .orElseThrow(() -> misfit(type, choices));
    JsonNode json = part.get(PREFIX + type);
    JsonNode sibling = part.get("_" + PREFIX + type);
    return new PatchValue(
        fitting,
        json == null ? null : json.deepCopy(),
        sibling == null ? null : sibling.deepCopy());
  }

  private static PatchFault misfit(String type, List<Property> choices) {
    String allowed =
        choices.stream()
            .map(choice -> choice.type().code())
            .limit(20)
            .collect(Collectors.joining(", "));
    return new PatchFault(
        "found %s for %s; allowed: %s"
            .formatted(
                type.isEmpty() ? "no value" : PREFIX + type,
                choices.get(0).element().path(),
                allowed));
  }
}
