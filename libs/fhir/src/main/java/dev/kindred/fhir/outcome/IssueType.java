package dev.kindred.fhir.outcome;

import java.util.Locale;

/** The kinds of issue that Kindred reports (FHIR valueset-issue-type). */
public enum IssueType {
  INVALID,
  STRUCTURE,
  REQUIRED,
  VALUE,
  INVARIANT,
  LOGIN,
  UNKNOWN,
  EXPIRED,
  FORBIDDEN,
  PROCESSING,
  NOT_SUPPORTED,
  DUPLICATE,
  MULTIPLE_MATCHES,
  NOT_FOUND,
  DELETED,
  TOO_LONG,
  CODE_INVALID,
  EXTENSION,
  TOO_COSTLY,
  BUSINESS_RULE,
  CONFLICT,
  TRANSIENT,
  EXCEPTION,
  TIMEOUT,
  INCOMPLETE,
  THROTTLED,
  INFORMATIONAL;

  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
