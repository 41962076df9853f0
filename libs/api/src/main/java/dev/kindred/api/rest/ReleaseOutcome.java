package dev.kindred.api.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.util.Map;

/** Puts an OperationOutcome of Kindred's own in the terms of a release. */
public final class ReleaseOutcome {
  /** The issue types that came with R4, each with the broader one that it specialises. */
  private static final Map<String, String> BROADER =
      Map.of("multiple-matches", "processing", "deleted", "not-found");

  private ReleaseOutcome() {}

  /** Whether the release cannot take these outcomes as they are. */
  public static boolean differsIn(Release release) {
    return release.isOlderThan(Release.R4);
  }

  /** Changes the outcome in place. One that is in the release already stays as it is. */
  public static ObjectNode of(ObjectNode outcome, Release release) {
    outcome.path("issue").forEach(issue -> issue((ObjectNode) issue, release));
    return outcome;
  }

  private static void issue(ObjectNode issue, Release release) {
    String broader = BROADER.get(issue.path("code").asText());
    if (broader != null && release.isOlderThan(Release.R4)) {
      issue.put("code", broader);
    }
    if (issue.has("expression") && release.isOlderThan(Release.STU3)) {
      issue.set("location", issue.remove("expression"));
    }
    if (release.isOlderThan(Release.DSTU2) && issue.path("code").isTextual()) {
      early(issue, release);
    }
  }

  /** Before DSTU2 the type is a Coding, and the details are plain text. */
  private static void early(ObjectNode issue, Release release) {
    String code = issue.remove("code").asText();
    ObjectNode type =
        release == Release.DRAFT_0_5
            ? issue.putObject("code").putArray("coding").addObject()
            : issue.putObject("type");
    type.put("system", "http://hl7.org/fhir/issue-type")
        .put(
            "code",
            release == Release.DSTU1 && code.equals("code-invalid") ? "code-unknown" : code);
    issue.set("details", issue.remove("diagnostics"));
  }
}
