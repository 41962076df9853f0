package dev.kindred.api.patch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.json.JsonReader;
import java.util.Map;

/**
 * Bounds what one JSON Patch makes of a resource, before it does: each copy can double it, and each
 * move can deepen it. A depth is the number of objects and arrays around a value.
 */
final class PatchGrowthLimit {
  private static final int MAX_COPIED_CHARACTERS = 1 << 20;
  private static final int MAX_COPIED_VALUES = 10_000;

  /** The copies in all of a Bundle's patches are in memory at once. */
  private static final int STEPS_PER_COPIED_CHARACTER = 3;

  private static final int STEPS_PER_COPIED_VALUE = 50;

  private final Budget budget;
  private long characters;
  private long values;

  PatchGrowthLimit(Budget budget) {
    this.budget = budget;
  }

  /** For a value from the patch, whose size the limit on a body bounds. */
  void place(JsonNode value, int depth) {
    if (value.isContainerNode() && depth >= JsonReader.MAX_NESTING) {
      throw PatchedResource.tooDeep();
    }
    budget.spend(1);
    for (JsonNode child : value) {
      place(child, depth + 1);
    }
  }

  void move(JsonNode value, int fromDepth, int toDepth) {
    if (toDepth > fromDepth) {
      place(value, toDepth);
    }
  }

  void copy(JsonNode value, int depth) {
    count(value, 0);
    place(value, depth);
  }

  private void count(JsonNode value, int nameLength) {
    long length = (long) nameLength + value.asText().length();
    characters += length;
    if (++values > MAX_COPIED_VALUES || characters > MAX_COPIED_CHARACTERS) {
      throw new TooCostly(
          "copies more than %s values or %s characters in one patch"
              .formatted(MAX_COPIED_VALUES, MAX_COPIED_CHARACTERS));
    }
    budget.spend(STEPS_PER_COPIED_VALUE + STEPS_PER_COPIED_CHARACTER * length);
    if (value.isArray()) {
      value.forEach(item -> count(item, 0));
    }
    for (Map.Entry<String, JsonNode> member : value.properties()) {
      count(member.getValue(), member.getKey().length());
    }
  }
}
