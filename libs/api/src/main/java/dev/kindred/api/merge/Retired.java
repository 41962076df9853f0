package dev.kindred.api.merge;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.util.Collection;

/** What a caller is told of a patient who was merged into another, or only linked to them. */
public final class Retired {
  /** It leads the note on such links, and names nobody. */
  public static final String UNMERGED =
      "The family may be incomplete: a Patient link of the type replaced-by or replaces is not followed";

  private Retired() {}

  public static Issue note(String patient, String survivor) {
    return Issue.general(Severity.WARNING, IssueType.BUSINESS_RULE, text(patient, survivor));
  }

  public static Refusal refusal(int status, String patient, String survivor) {
    return Refusal.of(
        status,
        status == 403 ? IssueType.FORBIDDEN : IssueType.BUSINESS_RULE,
        text(patient, survivor));
  }

  private static String text(String patient, String survivor) {
    return "%s was merged into %s, who has the records now; name that patient instead"
        .formatted(name(patient), name(survivor));
  }

  /** The text of a patient's key, as it may stand in a message. */
  public static String name(String key) {
    return key.startsWith("Patient/") ? key : Issue.quote(key);
  }

  public static String unmerged(Collection<String> others) {
    return "%s, so the records of %s are not in it. Patient/$merge joins them"
        .formatted(UNMERGED, Issue.firstOf(others.stream().map(Retired::name).toList(), 5));
  }
}
