package dev.kindred.fhir.xml;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;

/**
 * A resource as it was read, and the faults of its format.
 *
 * @param tree with any fault, only what could be made out: fit to look for more faults, and for
 *     nothing else
 */
public record ParsedResource(JsonNode tree, List<Issue> faults) {
  public JsonNode orRefusal() {
    if (!faults.isEmpty()) {
      throw new Refusal(400, faults);
    }
    return tree;
  }

  /** With a validator's errors in the tree, but for those that only repeat a fault. */
  public ParsedResource and(List<Issue> validated) {
    List<Issue> all = new ArrayList<>(faults);
    validated.stream()
        .filter(
            issue -> issue.isError() && faults.stream().noneMatch(fault -> repeats(issue, fault)))
        .forEach(all::add);
    return new ParsedResource(tree, all);
  }

  /** Whether a fault is only that an element stands too early or too late. */
  public static boolean isAboutOrder(Issue fault) {
    return fault.text().contains("; allowed: " + Children.IN_ORDER);
  }

  private static boolean repeats(Issue issue, Issue fault) {
    return issue.type() == IssueType.STRUCTURE
        && String.valueOf(issue.expression()).equals(fault.expression());
  }
}
