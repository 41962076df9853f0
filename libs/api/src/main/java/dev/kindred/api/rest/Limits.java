package dev.kindred.api.rest;

/** The limits of the API that more than one part enforces. docs/use/api.md lists them all. */
public final class Limits {
  public static final int BODY_BYTES = 16 << 20;
  public static final int URL_CHARACTERS = 64 << 10;
  public static final int DEFAULT_PAGE = 50;
  public static final int MAX_PAGE_SIZE = 1000;

  /** A page ends before the record that would take it past this size, but holds at least one. */
  public static final int PAGE_BYTES = 4 << 20;

  private Limits() {}
}
