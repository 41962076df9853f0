package dev.kindred.fhir.patch;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * The texts that a patch writes, among which a transaction looks for its links.
 *
 * @param references those that go into the literal of a Reference
 */
public record PatchTexts(List<String> all, List<String> references) {
  PatchTexts() {
    this(new ArrayList<>(), new ArrayList<>());
  }

  /** Takes in the value for the element of this name. */
  void add(String name, JsonNode value) {
    if (value.isTextual()) {
      all.add(value.asText());
      if (name.equals("reference")) {
        references.add(value.asText());
      }
    } else if (value.isArray()) {
      value.forEach(item -> add(name, item));
    } else {
      value.properties().forEach(member -> add(member.getKey(), member.getValue()));
    }
  }

  /** Whether the link is one of the texts, or is within one, as in a narrative. */
  public boolean include(String link) {
    return all.stream().anyMatch(text -> text.contains(link));
  }
}
