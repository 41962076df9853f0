package dev.kindred.fuzz;

import java.util.List;
import java.util.Random;

/** Small random changes to a sound text. */
final class Mutations {
  /** What trips parsers of any format. */
  private static final List<String> AWKWARD =
      List.of(
          "",
          " ",
          "\t",
          "\n",
          "\r",
          "\0",
          "\"",
          "'",
          "\\",
          ",",
          ";",
          "-",
          "0",
          "-1",
          "\uFEFF",
          "\u00A0",
          "\u2028",
          "\uD83D",
          "\uD83D\uDE00",
          "\u0130",
          "\u0663",
          "e\u0301",
          "2147483648",
          "99999999999999999999",
          "1e999",
          "1e-999",
          "1e2147483647");

  private Mutations() {}

  static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  static List<String> words(String text) {
    return List.of(text.strip().split("\\s+", -1));
  }

  /** Up to three changes, which also draw on the words of the format. */
  static String of(String sound, List<String> words, Random random) {
    StringBuilder text = new StringBuilder(sound);
    for (int left = random.nextInt(4); left > 0; left--) {
      int start = random.nextInt(text.length() + 1);
      int end = Math.min(text.length(), start + random.nextInt(12));
      String word = pick(random, random.nextInt(3) == 0 ? AWKWARD : words);
      switch (random.nextInt(8)) {
        case 0 -> text.delete(start, end);
        case 1 -> text.insert(start, word);
        case 2 -> text.replace(start, end, word);
        case 3 -> text.insert(start, text.substring(start, end).repeat(times(random)));
        case 4 -> text.insert(start, word.repeat(times(random)));
        default -> replaceWordAt(start, word, text);
      }
    }
    return text.toString();
  }

  /** Mostly a few, and now and then enough to show recursion or quadratic time. */
  static int times(Random random) {
    return 1 + random.nextInt(random.nextInt(20) == 0 ? 5000 : 4);
  }

  private static void replaceWordAt(int at, String word, StringBuilder text) {
    int start = at;
    int end = at;
    while (start > 0 && Character.isLetterOrDigit(text.charAt(start - 1))) {
      start--;
    }
    while (end < text.length() && Character.isLetterOrDigit(text.charAt(end))) {
      end++;
    }
    text.replace(start, end, word);
  }
}
