package dev.kindred.fhir.record;

/** FHIR's logical ids (datatypes.html#id). */
public final class Ids {
  public static final String RULE = "1 to 64 letters, digits, '-' and '.'";

  private Ids() {}

  public static boolean isValid(String id) {
    if (id.isEmpty() || id.length() > 64) {
      return false;
    }
    for (int i = 0; i < id.length(); i++) {
      char c = id.charAt(i);
      boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      if (!letter && !(c >= '0' && c <= '9') && c != '-' && c != '.') {
        return false;
      }
    }
    // As path segments these two mean "here" and "up", so no URL could name such a record.
    return !id.equals(".") && !id.equals("..");
  }
}
