package dev.kindred.fhir.terminology;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;

/** Why the members of a part of a value set cannot be told. The message is a clause for users. */
final class ExpansionGap extends Exception {
  private static final long serialVersionUID = 1;

  private final String reason;
  private final IssueType type;

  private ExpansionGap(String reason, IssueType type) {
    super(reason, null, false, false);
    this.reason = reason;
    this.type = type;
  }

  /** Loading another definition may close it. */
  static ExpansionGap open(String reason) {
    return new ExpansionGap(reason, IssueType.NOT_SUPPORTED);
  }

  /** The value set itself is at fault. */
  static ExpansionGap fault(String reason) {
    return new ExpansionGap(reason, IssueType.INVALID);
  }

  /** A fault too. */
  static ExpansionGap tooCostly(String reason) {
    return new ExpansionGap(reason, IssueType.TOO_COSTLY);
  }

  /** In full if it is a plain URL, since the end is what tells two apart. */
  static String show(String url) {
    boolean plain =
        !url.isEmpty() && url.length() <= 400 && url.chars().allMatch(c -> c > ' ' && c < 127);
    return plain ? url : Issue.quote(url);
  }

  String reason() {
    return reason;
  }

  IssueType type() {
    return type;
  }

  boolean isFault() {
    return type != IssueType.NOT_SUPPORTED;
  }
}
