package dev.kindred.fhir.terminology;

import dev.kindred.fhir.outcome.Issue;

/** Why the members of a part of a value set cannot be told. The message is a clause for users. */
final class Gap extends Exception {
  private static final long serialVersionUID = 1;

  private final String reason;
  private final boolean fault;

  private Gap(String reason, boolean fault) {
    super(reason, null, false, false);
    this.reason = reason;
    this.fault = fault;
  }

  /** Loading another definition may close it. */
  static Gap open(String reason) {
    return new Gap(reason, false);
  }

  /** The value set itself is at fault. */
  static Gap fault(String reason) {
    return new Gap(reason, true);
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

  boolean isFault() {
    return fault;
  }
}
