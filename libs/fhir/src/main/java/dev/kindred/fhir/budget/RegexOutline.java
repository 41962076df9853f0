package dev.kindred.fhir.budget;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What can be told of a regular expression without compiling it. RE2/J writes each counted repeat
 * out and sets no limit, so {@code ((a{1000}){1000}){1000}} must never reach it. A syntax error is
 * left for it to report.
 */
final class RegexOutline {
  private static final int MAX_LENGTH = 2000;
  private static final int MAX_INSTRUCTIONS = 10_000;
  private static final int STEPS_PER_UNICODE_CLASS = 500;
  private static final int NO_CHARACTER = -1;

  /** RE2/J looks for the other cases of these Cyrillic letters without end. */
  private static final int FIRST_UNFOLDABLE = 0x1C80;

  private static final int LAST_UNFOLDABLE = 0x1C8F;

  /** With a leading zero, RE2 takes it for plain characters. */
  private static final Pattern REPEAT =
      Pattern.compile("\\{(0|[1-9]\\d{0,8})(?:,(0|[1-9]\\d{0,8})?)?}");

  private static final Pattern FLAGS = Pattern.compile("\\(\\?[a-zA-Z-]*+\\)");
  private static final Pattern IGNORE_CASE = Pattern.compile("\\(\\?[a-zA-Z]*i");
  private static final Pattern NAMED_CLASS = Pattern.compile("\\[:\\^?[a-z]++:]");
  private static final Pattern UNICODE_CLASS = Pattern.compile("\\\\[pP](?:\\{[^}]*+}|.)");
  private static final Pattern PERL_CLASS = Pattern.compile("\\\\[dDsSwW]");
  private static final Pattern HEX = Pattern.compile("\\\\x\\{0*(\\p{XDigit}{1,6})}");

  /** Java's form of {@link #HEX}, but for half a character. */
  private static final Pattern JAVA_HEX =
      Pattern.compile("\\\\u(?![dD][89a-fA-F])(\\p{XDigit}{4})");

  private final String source;
  private final StringBuilder respelt;
  private final Matcher token;
  private final boolean ignoresCase;
  private int at;
  private long size;
  private long lastAtom;
  private long stepsForClasses;
  private boolean combinesClasses;

  RegexOutline(String source) {
    if (source.length() > MAX_LENGTH) {
      throw Regex.refused(source, "is too large to run; allowed: " + MAX_LENGTH + " characters");
    }
    this.source = source;
    respelt = new StringBuilder(source);
    token = IGNORE_CASE.matcher(source);
    ignoresCase = token.find();
    Deque<Long> groupStarts = new ArrayDeque<>();
    while (at < source.length()) {
      readItem(groupStarts);
      if (size > MAX_INSTRUCTIONS) {
        throw Regex.refused(
            source,
            "is too large to run; allowed: a size of "
                + MAX_INSTRUCTIONS
                + " with its counted repeats written out");
      }
    }
  }

  int size() {
    return (int) size;
  }

  long stepsToCompile() {
    return 10L * source.length() + size + stepsForClasses;
  }

  String inRe2Syntax() {
    return respelt.toString();
  }

  /** Whether it has Java's {@code [a[b]]} or {@code [a&&b]}, where RE2 sees plain characters. */
  boolean combinesClasses() {
    return combinesClasses;
  }

  private void readItem(Deque<Long> groupStarts) {
    if (take(REPEAT)) {
      String most = token.group(2) == null ? "1" : token.group(2);
      long times = Math.max(1, Math.max(Long.parseLong(token.group(1)), Long.parseLong(most)));
      boolean isExact = !token.group().contains(",");
      grow((times - 1) * lastAtom + (isExact ? 0 : times + 1));
    } else if (take(FLAGS)) {
      // No atom: a repeat after it is of the one before it.
      size++;
    } else if (take("\\Q")) {
      while (at < source.length() && !take("\\E")) {
        requireFoldable(source.charAt(at), source.charAt(at++));
        atom();
      }
    } else if (take("(")) {
      groupStarts.push(size);
      size += 3;
    } else if (!groupStarts.isEmpty() && take(")")) {
      lastAtom = size - groupStarts.pop();
    } else if (take("*") || take("+") || take("?") || take("|")) {
      grow(2);
    } else if (take("[")) {
      readClass();
      atom();
    } else {
      int character = readCharacter();
      requireFoldable(character, character);
      atom();
    }
  }

  private void atom() {
    size++;
    lastAtom = 1;
  }

  private void grow(long instructions) {
    size += instructions;
    lastAtom += instructions;
  }

  private void readClass() {
    take("^");
    for (boolean first = true; at < source.length() && (first || !take("]")); first = false) {
      if (!take(NAMED_CLASS)) {
        combinesClasses |= source.startsWith("[", at) || source.startsWith("&&", at);
        int low = readCharacter();
        boolean isRange =
            low != NO_CHARACTER
                && !source.startsWith("-]", at)
                && take("-")
                && at < source.length();
        requireFoldable(low, isRange ? readCharacter() : low);
      }
    }
  }

  /** An escape that needs no care gives its last letter. */
  private int readCharacter() {
    if (take(UNICODE_CLASS)) {
      stepsForClasses += STEPS_PER_UNICODE_CLASS;
      return NO_CHARACTER;
    }
    if (take(PERL_CLASS)) {
      return NO_CHARACTER;
    }
    if (take(JAVA_HEX)) {
      int shift = respelt.length() - source.length();
      respelt.replace(token.start() + shift, at + shift, "\\x{" + token.group(1) + "}");
      return Integer.parseInt(token.group(1), 16);
    }
    if (take(HEX)) {
      return Integer.parseInt(token.group(1), 16);
    }
    if (at + 1 < source.length()) {
      take("\\");
    }
    int character = source.codePointAt(at);
    at += Character.charCount(character);
    return character;
  }

  private void requireFoldable(int low, int high) {
    if (ignoresCase) {
      // Each character of a range is folded on its own.
      stepsForClasses += Math.max(0, high - low);
      if (low <= LAST_UNFOLDABLE && high >= FIRST_UNFOLDABLE) {
        throw Regex.refused(source, "ignores the case of U+1C80 to U+1C8F, as RE2/J cannot");
      }
    }
  }

  private boolean take(String text) {
    boolean found = source.startsWith(text, at);
    at += found ? text.length() : 0;
    return found;
  }

  private boolean take(Pattern pattern) {
    boolean found = token.usePattern(pattern).region(at, source.length()).lookingAt();
    at = found ? token.end() : at;
    return found;
  }
}
