package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A line of a pedigree file that is not blank. */
record FileLine(int number, String text) {
  private static final int MAX_LINES = 100_000;
  private static final int MAX_CELLS = 64;
  private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}]+");
  private static final List<Pattern> SEPARATORS =
      Stream.of("\t", ",", ";").map(Pattern::compile).toList();

  static List<FileLine> read(byte[] body, Optional<Charset> charset) {
    String text = TextEncoding.decode(body, charset).replace("\uFEFF", "");
    List<FileLine> lines = new ArrayList<>();
    int number = 0;
    for (var each = text.lines().iterator(); each.hasNext(); ) {
      String line = Normalizer.normalize(each.next(), Normalizer.Form.NFC);
      if (++number > MAX_LINES) {
        throw Refusal.of(
            422,
            IssueType.TOO_COSTLY,
            "Found more than " + MAX_LINES + " lines; allowed: up to " + MAX_LINES);
      }
      // A spreadsheet pads short rows with separators.
      int end = line.length();
      while (end > 0
          && (isSpace(line.charAt(end - 1)) || ",;\u001a".indexOf(line.charAt(end - 1)) >= 0)) {
        end--;
      }
      if (end > 0) {
        boolean keepsSemicolon =
            line.startsWith("##") && line.strip().length() == end + 1 && line.charAt(end) == ';';
        lines.add(new FileLine(number, line.substring(0, keepsSemicolon ? end + 1 : end)));
      }
    }
    return lines;
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  /** The text of a line that is one cell. */
  String whole() {
    return unquoted(text);
  }

  /**
   * Splits at tabs, commas or semicolons if that gives the cells needed, or else at white space.
   */
  List<String> cells(int needed) {
    List<String> words = split(SPACE, text.strip());
    if (words.size() == needed
        && words.stream().noneMatch(word -> word.endsWith(",") || word.endsWith(";"))) {
      return words;
    }
    for (Pattern separator : SEPARATORS) {
      List<String> cells = split(separator, text);
      if (cells.size() >= needed && !SPACE.matcher(cells.get(needed - 2)).find()) {
        return cells;
      }
    }
    return words;
  }

  private static List<String> split(Pattern separator, String text) {
    return Stream.of(separator.split(text, MAX_CELLS)).map(FileLine::unquoted).toList();
  }

  private static String unquoted(String cell) {
    String text = cell.replace('\u00a0', ' ').strip();
    boolean quoted = text.length() >= 2 && text.startsWith("\"") && text.endsWith("\"");
    return quoted ? text.substring(1, text.length() - 1).strip() : text;
  }
}
