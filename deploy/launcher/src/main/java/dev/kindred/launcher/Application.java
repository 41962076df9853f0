package dev.kindred.launcher;

import java.util.Locale;

/** Kindred's three processes. */
public enum Application {
  GATEWAY,
  FMH_SERVICE,
  RELATEDPERSON_SERVICE;

  /** The name of its Maven module, which also names it in messages and log files. */
  public String module() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
