package dev.kindred.api.access;

import java.util.Locale;

/** The first part of a scope, from the narrowest reach to the widest. */
public enum ScopeLevel {
  PATIENT,
  USER,
  SYSTEM;

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
