package dev.kindred.gateway.search;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.StoredType;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells FHIR's resource types that Kindred does not store from misspelt ones. */
final class UnstoredTypes {
  private UnstoredTypes() {}

  /** Whether the client's release, or R5, has such a type, and Kindred stores none. */
  static boolean has(String name, Release release) {
    return StoredType.named(name).isEmpty()
        && (Definitions.of(release).isResourceType(name) || Definitions.r5().isResourceType(name));
  }

  static Issue note(String parameter, String value) {
    String text =
        "%s: %s adds nothing, as only %s are stored here"
            .formatted(parameter, Issue.quote(value), String.join(", ", StoredType.names()));
    return new Issue(Severity.WARNING, IssueType.NOT_SUPPORTED, "http." + parameter, text);
  }

  /** Refuses a name that is no resource type at all. */
  static void requireType(String name, Release release, String asker) {
    if (StoredType.named(name).isEmpty() && !has(name, release)) {
      String meant =
          Nearest.to(name, StoredType.names())
              .or(() -> Nearest.to(name, Definitions.of(release).resourceTypes()))
              .map(type -> "did you mean \"" + type + "\"? ")
              .orElse("");
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          asker,
          "%s is no resource type; %sstored here: %s"
              .formatted(Issue.quote(name), meant, String.join(", ", StoredType.names())));
    }
  }

  /**
   * Refuses a reference parameter that HL7 does not define for the type. Only the parameters of R4
   * and R5 are at hand, so in an older release only a near miss of those is a fault. It blocks.
   */
  static void requireReference(String type, String code, Release release, String asker) {
    Set<String> known =
        Stream.of(Release.R5, Release.R4)
            .flatMap(each -> Definitions.of(each).searchParameters(type).stream())
            .filter(parameter -> parameter.path("type").asText().equals("reference"))
            .map(parameter -> parameter.path("code").asText())
            .collect(Collectors.toCollection(TreeSet::new));
    if (!code.equals("*")
        && !known.contains(code)
        && (!release.isOlderThan(Release.R4) || Nearest.to(code, known).isPresent())) {
      throw SearchLookups.noReference(type, code, known, asker);
    }
  }
}
