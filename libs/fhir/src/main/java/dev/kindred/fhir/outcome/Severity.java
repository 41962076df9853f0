package dev.kindred.fhir.outcome;

import java.util.Locale;

/** How grave an issue is, gravest first (FHIR valueset-issue-severity). */
public enum Severity {
  FATAL,
  ERROR,
  WARNING,
  INFORMATION;

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
