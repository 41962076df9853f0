package dev.kindred.pedigree.drawing;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Measures and cuts text without a font. Widths err on the wide side of common sans-serif faces.
 */
public final class TextMetrics {
  public static final int SIZE = 11;
  public static final int LINE = 14;

  private static final int MAX_LENGTH = 400;
  private static final double[] ASCII_EMS =
      IntStream.range(0, 0x80).mapToDouble(TextMetrics::asciiEms).toArray();

  private TextMetrics() {}

  public static double width(String text) {
    double ems = 0;
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      ems += ems(text.codePointAt(i));
    }
    return ems * SIZE;
  }

  private static double asciiEms(int c) {
    if (" .,:;'!|ijlI".indexOf(c) >= 0) {
      return 0.34;
    }
    if ("ftr()-/".indexOf(c) >= 0) {
      return 0.42;
    }
    return "mwMW@%".indexOf(c) >= 0
        ? 1.02
        : Character.isLowerCase(c) || Character.isDigit(c) ? 0.64 : 0.84;
  }

  private static double ems(int c) {
    if (c < ASCII_EMS.length) {
      return ASCII_EMS[c];
    }
    // Some ligatures and signs are as wide as a word.
    if ((c >= 0xFDF0 && c <= 0xFDFF)
        || (c >= 0x12000 && c <= 0x1254F)
        || c == 0x2E3A
        || c == 0x2E3B) {
      return 8;
    }
    return c >= 0x900 ? 1.3 : c >= 0x590 ? 0.85 : Character.isUpperCase(c) ? 1.1 : 0.85;
  }

  /** One line of what XML allows, without the controls that would turn other text round. */
  static String clean(String text) {
    StringBuilder clean = new StringBuilder();
    for (int i = 0;
        i < text.length() && clean.length() < MAX_LENGTH;
        i += Character.charCount(text.codePointAt(i))) {
      int c = text.codePointAt(i);
      boolean turns = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
      if (Character.isISOControl(c) || Character.isWhitespace(c)) {
        clean.append(' ');
      } else if (!turns
          && c != 0xFFFE
          && c != 0xFFFF
          && Character.getType(c) != Character.SURROGATE) {
        clean.appendCodePoint(c);
      }
    }
    return clean.toString().strip();
  }

  /** Breaks at spaces where it can, and ends the last line with an ellipsis if text is left. */
  public static List<String> wrap(String text, double width, int mostLines) {
    List<String> lines = new ArrayList<>();
    String rest = clean(text);
    while (!rest.isEmpty()) {
      if (width(rest) <= width) {
        lines.add(rest);
        break;
      }
      if (lines.size() == mostLines - 1) {
        lines.add(rest.substring(0, fitting(rest, width - width("…"))).stripTrailing() + "…");
        break;
      }
      int end = fitting(rest, width);
      int gap = Math.max(rest.lastIndexOf(' ', end), rest.lastIndexOf('-', end - 1) + 1);
      end = gap > 0 ? gap : end;
      lines.add(rest.substring(0, end).stripTrailing());
      rest = rest.substring(end).stripLeading();
    }
    return lines;
  }

  private static int fitting(String text, double width) {
    int end = 0;
    double used = 0;
    while (end < text.length()) {
      used += ems(text.codePointAt(end)) * SIZE;
      if (used > width && end > 0) {
        break;
      }
      end += Character.charCount(text.codePointAt(end));
    }
    return end;
  }

  /** By the first letter that has a direction. */
  static boolean isRightToLeft(String text) {
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      byte direction = Character.getDirectionality(text.codePointAt(i));
      if (direction == Character.DIRECTIONALITY_LEFT_TO_RIGHT) {
        return false;
      }
      if (direction == Character.DIRECTIONALITY_RIGHT_TO_LEFT
          || direction == Character.DIRECTIONALITY_RIGHT_TO_LEFT_ARABIC) {
        return true;
      }
    }
    return false;
  }
}
