package dev.kindred.fhir.outcome;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Finds the known name that a misspelt one was most likely meant to be. */
public final class Nearest {
  private static final int MAX_NAME_LENGTH = 100;

  private Nearest() {}

  /** The closest known name, unless even that one is too far off to be a slip. */
  public static Optional<String> to(String found, Collection<String> known) {
    if (found.length() > MAX_NAME_LENGTH) {
      return Optional.empty();
    }
    String typed = found.toLowerCase(Locale.ROOT);
    String best = null;
    int least = Math.max(2, typed.length() / 3) + 1;
    for (String name : known) {
      int distance = distance(typed, name.toLowerCase(Locale.ROOT));
      if (distance < least) {
        least = distance;
        best = name;
      }
    }
    return Optional.ofNullable(best);
  }

  /** The end of a message: the suggestion, if there is one, then all that is allowed. */
  public static String advice(String found, Collection<String> known) {
    return to(found, known).map(name -> "did you mean \"" + name + "\"? ").orElse("")
        + "allowed: "
        + String.join(", ", known);
  }

  /** Edit distance, with two swapped letters counted as one edit. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
