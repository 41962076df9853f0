package dev.kindred.api.search;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Makes texts equal that differ only in case, accents, spacing or a name's punctuation. */
final class Folding {
  /** Marks that a reader may leave out. The vowel signs of Indic scripts and Thai are letters. */
  private static final Pattern IGNORED =
      Pattern.compile(
          "[\\u0300-\\u036F\\u0483-\\u0489\\u1AB0-\\u1AFF\\u1DC0-\\u1DFF\\u20D0-\\u20FF\\uFE00-\\uFE0F\\uFE20-\\uFE2F"
              + "[\\u0591-\\u074A&&\\p{Mn}]\\u0640\\p{Cf}\\u2018\\u2019\\u02BB\\u02BC]");

  /** Letters whose stroke or ligature Unicode does not decompose. */
  private static final Map<Character, String> LETTERS =
      Map.of(
          'ø', "o", 'ł', "l", 'đ', "d", 'ð', "d", 'ħ', "h", 'ŧ', "t", 'æ', "ae", 'œ', "oe", 'ß',
          "ss", 'ς', "σ");

  private Folding() {}

  static String fold(String text) {
    String plain =
        text.chars().allMatch(c -> c < 0x80) ? text : withoutAccents(text).toUpperCase(Locale.ROOT);
    String lower = plain.toLowerCase(Locale.ROOT);
    StringBuilder folded = new StringBuilder(lower.length());
    boolean gap = false;
    for (int i = 0; i < lower.length(); i++) {
      char c = lower.charAt(i);
      if (Character.isWhitespace(c)
          || c == '.'
          || c == ','
          || Character.getType(c) == Character.DASH_PUNCTUATION) {
        gap = !folded.isEmpty();
      } else if (c != '\'') {
        folded.append(gap ? " " : "");
        gap = false;
        if (c >= 0x80 && LETTERS.containsKey(c)) {
          folded.append(LETTERS.get(c));
        } else {
          folded.append(c);
        }
      }
    }
    return folded.toString();
  }

  private static String withoutAccents(String text) {
    String bare = IGNORED.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD)).replaceAll("");
    // Composed again, or the first letters of a Hangul syllable would be a prefix of it.
    return Normalizer.normalize(bare, Normalizer.Form.NFC);
  }
}
