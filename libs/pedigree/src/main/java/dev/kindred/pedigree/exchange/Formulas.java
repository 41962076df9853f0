package dev.kindred.pedigree.exchange;

import java.util.regex.Pattern;

/** Tells text that a spreadsheet would run as a formula when it opens an exported table. */
final class Formulas {
  /**
   * A spreadsheet may also split at a comma, a semicolon or a space, and drops the quotes around a
   * cell. Some take the full-width signs too.
   */
  private static final Pattern START =
      Pattern.compile("(?:^|[,;\\s\\p{Z}])\"*+[=+@\\-\\uFF1D\\uFF0B\\uFF20\\uFF0D]");

  private Formulas() {}

  static boolean areIn(String text) {
    return START.matcher(text).find();
  }
}
