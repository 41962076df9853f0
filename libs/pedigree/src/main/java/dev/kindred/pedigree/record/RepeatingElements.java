package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** Reads an element that may repeat. A posted record is not validated, and may lack the array. */
final class RepeatingElements {
  private RepeatingElements() {}

  static List<JsonNode> of(JsonNode owner, String name) {
    JsonNode element = owner.path(name);
    if (element.isMissingNode()) {
      return List.of();
    }
    return element.isObject() ? List.of(element) : element.valueStream().toList();
  }
}
