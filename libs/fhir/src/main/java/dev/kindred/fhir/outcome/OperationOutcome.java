package dev.kindred.fhir.outcome;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Writes issues as an OperationOutcome resource. */
public final class OperationOutcome {
  private OperationOutcome() {}

  /** The outcome that holds these issues, gravest first. */
  public static ObjectNode of(List<Issue> issues) {
    ObjectNode outcome =
        JsonNodeFactory.instance.objectNode().put("resourceType", "OperationOutcome");
    ArrayNode entries = outcome.putArray("issue");
    for (Issue issue : issues.stream().sorted(Comparator.comparing(Issue::severity)).toList()) {
      ObjectNode entry = entries.addObject();
      entry.put("severity", issue.severity().code()).put("code", issue.type().code());
      // Clients differ in which of the two they show.
      entry.putObject("details").put("text", issue.text());
      entry.put("diagnostics", issue.text());
      if (issue.expression() != null) {
        entry.putArray("expression").add(issue.expression());
      }
    }
    return outcome;
  }

  /** The issues of an outcome that {@link #of} wrote, also if a service has put it in DSTU2. */
  public static List<Issue> issues(JsonNode outcome) {
    return outcome
        .path("issue")
        .valueStream()
        .map(
            issue ->
                new Issue(
                    Severity.valueOf(issue.path("severity").asText().toUpperCase(Locale.ROOT)),
                    IssueType.valueOf(
                        issue.path("code").asText().toUpperCase(Locale.ROOT).replace('-', '_')),
                    issue
                        .path(issue.has("location") ? "location" : "expression")
                        .path(0)
                        .textValue(),
                    issue.path("diagnostics").asText()))
        .toList();
  }
}
