package dev.kindred.fhir.budget;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;

/**
 * Work that passes a bound, or cannot be held to one. It is never taken for an empty result. The
 * message is a predicate, such as "takes too many steps", to which the catcher adds the subject.
 */
public final class TooCostly extends RuntimeException {
  private static final long serialVersionUID = 1;

  public TooCostly(String predicate) {
    super(predicate, null, false, false);
  }

  public Refusal refusal(String subject) {
    return Refusal.of(422, IssueType.TOO_COSTLY, subject + " " + getMessage());
  }
}
