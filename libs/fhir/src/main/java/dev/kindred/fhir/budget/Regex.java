package dev.kindred.fhir.budget;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.kindred.fhir.outcome.Issue;
import java.lang.ref.SoftReference;
import java.util.function.Supplier;

/**
 * A user's regular expression, run by RE2/J. That never backtracks, but still takes the size of its
 * program times the length of the text, so each match is paid for from a budget. Thread-safe.
 */
public final class Regex {
  private static final int MAX_GROUPS_TO_REPLACE = 100;
  private static final int BYTES_PER_CHARACTER = 4;

  private final String source;
  private final RegexOutline outline;
  private final int flags;

  /** Ten characters can compile to ten thousand instructions, and definitions are kept for long. */
  private volatile SoftReference<Pattern> program;

  private Regex(String source, int flags, Budget budget) {
    this.source = source;
    this.flags = flags;
    outline = new RegexOutline(source);
    budget.spend(outline.stepsToCompile());
    program = new SoftReference<>(compile());
  }

  private Pattern compile() {
    return withinTheStack(() -> Pattern.compile(outline.inRe2Syntax(), flags));
  }

  /** RE2/J recurses once for each instruction in a row that reads no character. */
  private <T> T withinTheStack(Supplier<T> work) {
    try {
      return work.get();
    } catch (StackOverflowError e) {
      throw refused(source, "recurses too deeply");
    }
  }

  /** Throws {@link TooCostly}, or a {@link PatternSyntaxException} if RE2 cannot read it. */
  public static Regex compile(String source, Budget budget) {
    return new Regex(source, 0, budget);
  }

  /**
   * For FHIRPath, whose authors write for Java's engine. What only that engine can run, or would
   * read differently, is refused as {@link TooCostly}.
   */
  public static Regex compileForFhirPath(String source, boolean dotMatchesAll, Budget budget) {
    String reason;
    try {
      Regex regex = new Regex(source, dotMatchesAll ? Pattern.DOTALL : 0, budget);
      if (!regex.outline.combinesClasses()) {
        return regex;
      }
      reason = "a [ or && within a character class";
    } catch (PatternSyntaxException e) {
      reason = e.getDescription();
    }
    throw refused(
        source,
        "is not in RE2's syntax ("
            + reason
            + "); allowed: no lookaround, backreference or possessive repeat");
  }

  static TooCostly refused(String source, String predicate) {
    return new TooCostly(
        "has the regular expression " + Issue.quote(source) + ", which " + predicate);
  }

  /** An upper bound of the number of instructions in its program. */
  public int size() {
    return outline.size();
  }

  /** Whether the whole text matches. */
  public boolean matches(String text, Budget budget) {
    return withinTheStack(matcher(text, budget)::matches);
  }

  public boolean isFoundIn(String text, Budget budget) {
    return withinTheStack(matcher(text, budget)::find);
  }

  public String replaceAll(String text, String replacement, Budget budget) {
    return withinTheStack(() -> replaced(text, replacement, budget));
  }

  private String replaced(String text, String replacement, Budget budget) {
    Matcher matcher = matcher(text, budget);
    if (matcher.groupCount() > MAX_GROUPS_TO_REPLACE) {
      throw refused(source, "has more than " + MAX_GROUPS_TO_REPLACE + " groups");
    }
    budget.spend(replacement.length());
    long references = replacement.chars().filter(c -> c == '$').count();
    StringBuilder result = new StringBuilder();
    while (matcher.find()) {
      budget.spend(1 + replacement.length() / 4);
      budget.allocate(
          BYTES_PER_CHARACTER
              * (replacement.length() + references * (matcher.end() - matcher.start())));
      matcher.appendReplacement(result, replacement);
    }
    return matcher.appendTail(result).toString();
  }

  private Matcher matcher(String text, Budget budget) {
    budget.spend(1 + size() / 8);
    Pattern pattern = program.get();
    if (pattern == null) {
      pattern = compile();
      program = new SoftReference<>(pattern);
    }
    return pattern.matcher(new PaidText(text, size(), budget));
  }

  /** Charges for a text as it is read, which is the only way to stop a match that has begun. */
  private static final class PaidText implements CharSequence {
    /** The engine reads each character three times. */
    private static final int READS_PER_CHARGE = 48;

    private final String text;
    private final int charge;
    private final Budget budget;
    private int reads;

    PaidText(String text, int programSize, Budget budget) {
      this.text = text;
      this.budget = budget;
      charge = 8 + programSize / 2;
    }

    @Override
    public char charAt(int index) {
      if (reads++ % READS_PER_CHARGE == 0) {
        budget.spend(charge);
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
