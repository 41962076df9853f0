package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds what keeps a ValueSet or a CodeSystem from being used. */
final class TerminologyReview {
  private static final int MAX_ISSUES = 20;

  private TerminologyReview() {}

  static List<Issue> ofValueSet(ValueSet valueSet) {
    return valueSet.gaps().stream()
        .map(
            gap ->
                gap.isFault()
                    ? Issue.error(gap.type(), "ValueSet.compose", gap.reason())
                    : Issue.warning(
                        IssueType.NOT_SUPPORTED,
                        "ValueSet.compose",
                        "some codes are not checked, since " + gap.reason()))
        .distinct()
        .sorted(Comparator.comparing(Issue::severity))
        .limit(MAX_ISSUES)
        .toList();
  }

  static List<Issue> ofCodeSystem(JsonNode resource) {
    List<Issue> issues = new ArrayList<>();
    checkCodes(resource, "CodeSystem", new HashSet<>(), issues);
    if (resource.path("content").asText().equals("supplement")) {
      issues.add(
          Issue.warning(
              IssueType.NOT_SUPPORTED,
              "CodeSystem.content",
              "a supplement is stored, but not applied to its code system"));
    } else if (!new CodeSystem(resource).isComplete()) {
      issues.add(
          Issue.warning(
              IssueType.NOT_SUPPORTED,
              "CodeSystem.content",
              "codes that it does not list are not checked, since it is not complete"));
    }
    return issues;
  }

  private static void checkCodes(
      JsonNode owner, String path, Set<String> seen, List<Issue> issues) {
    JsonNode concepts = owner.path("concept");
    for (int i = 0; i < concepts.size() && issues.size() < MAX_ISSUES; i++) {
      String place = path + ".concept[" + i + "]";
      String code = concepts.path(i).path("code").asText();
      if (code.isEmpty()) {
        issues.add(
            Issue.error(IssueType.REQUIRED, place + ".code", "missing; a concept needs a code"));
      } else if (!seen.add(code)) {
        issues.add(
            Issue.error(
                IssueType.DUPLICATE,
                place + ".code",
                "found " + Issue.quote(code) + " again; allowed: each code once"));
      }
      checkCodes(concepts.path(i), place, seen, issues);
    }
  }
}
