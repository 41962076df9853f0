package dev.kindred.launcher;

/** Kindred's three processes. */
public enum Application {
  GATEWAY("gateway"),
  FMH_SERVICE("fmh-service"),
  RELATEDPERSON_SERVICE("relatedperson-service");

  private final String module;

  Application(String module) {
    this.module = module;
  }

  /** The name of its Maven module, which also names it in messages and log files. */
  public String module() {
    return module;
  }
}
