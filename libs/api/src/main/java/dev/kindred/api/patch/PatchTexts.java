package dev.kindred.api.patch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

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

  /** Tells whether a link is one of the texts, or is within one, as in a narrative. */
  public Predicate<String> asTest(Budget budget) {
    Set<String> whole = new HashSet<>(all);
    return link -> {
      try {
        return whole.contains(link) || all.stream().anyMatch(text -> contains(text, link, budget));
      } catch (TooCostly e) {
        throw e.refusal("Finding the links of the patch");
      }
    };
  }

  private static boolean contains(String text, String link, Budget budget) {
    budget.spend(1 + (long) text.length() * link.length() / 1024);
    return text.contains(link);
  }
}
