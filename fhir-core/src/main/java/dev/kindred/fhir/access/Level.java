package dev.kindred.fhir.access;

import java.util.Locale;

/** The first part of a scope, from the narrowest reach to the widest. */
public enum Level {
  PATIENT,
  USER,
  SYSTEM;

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
