package dev.kindred.api.access;

import java.util.Arrays;

/**
 * What an audit entry says was done. The codes stand in the database; the first are those of a
 * change.
 */
public enum Activity {
  CREATE(1, "create", "C"),
  CREATE_BY_PUT(2, "update", "C"),
  UPDATE(3, "update", "U"),
  PATCH(4, "patch", "U"),
  DELETE(5, "delete", "D"),
  READ(6, "read", "R"),
  VREAD(7, "vread", "R"),
  SEARCH(8, "search", "R"),
  HISTORY(9, "history", "R"),
  TRANSACTION(10, "transaction", "E"),
  CHANGES(11, "$changes", "R"),
  EXPORT(12, "$export", "R"),
  IMPORT(13, "$import", "U"),
  ERASE(14, "$erase", "D"),
  OPERATION(15, "operation", "E"),
  FAMILY_HISTORY(16, "$family-history", "R"),
  PEDIGREE(17, "$pedigree", "R"),
  FAMILY_TREE(18, "$family-tree", "R"),
  INGEST(19, "$ingest", "U"),
  MERGE(20, "$merge", "U"),
  UNMERGE(21, "$unmerge", "U"),
  /** Records were shown to a subscriber, in a notification or by {@code $events}. */
  EVENTS(22, "$events", "R");

  private final short code;
  private final String interaction;
  private final String action;

  Activity(int code, String interaction, String action) {
    this.code = (short) code;
    this.interaction = interaction;
    this.action = action;
  }

  public static Activity ofCode(short code) {
    return Arrays.stream(values()).filter(each -> each.code == code).findFirst().orElseThrow();
  }

  public short code() {
    return code;
  }

  /** A code of FHIR's restful-interaction, or the name of an operation. */
  public String interaction() {
    return interaction;
  }

  /** Its AuditEvent.action. */
  public String action() {
    return action;
  }

  public boolean onlyReads() {
    return action.equals("R") || this == OPERATION;
  }
}
