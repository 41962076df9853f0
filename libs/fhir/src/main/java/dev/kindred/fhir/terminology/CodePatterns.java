package dev.kindred.fhir.terminology;

import com.google.re2j.PatternSyntaxException;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.Regex;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.outcome.Issue;
import java.util.function.Predicate;

/** The regular expressions in one value set's filters. Each method may throw {@link TooCostly}. */
final class CodePatterns {
  private static final long STEPS_TO_COMPOSE = 5_000_000;

  /** Of all that run at a look-up. A {@link SyntaxCodeSystems} bounds the length of the code. */
  private static final int MAX_SIZE_TO_LOOK_UP = 1500;

  private final Budget composing = new Budget(STEPS_TO_COMPOSE);
  private int sizeToLookUp;

  /** One that runs over a code system's concepts while the value set is composed. */
  Predicate<String> toSelect(String source) throws ExpansionGap {
    Regex regex = compile(source);
    return text -> regex.matches(text, composing);
  }

  /** One that runs on each code that is looked up. */
  Predicate<String> toLookUp(String source) throws ExpansionGap {
    Regex regex = compile(source);
    addToLookUp(regex.size());
    return code -> regex.matches(code, new Budget(STEPS_TO_COMPOSE));
  }

  void addToLookUp(int size) {
    if (sizeToLookUp + size > MAX_SIZE_TO_LOOK_UP) {
      throw new TooCostly(
          "has regular expressions that are too large to run on each code; allowed: a size of "
              + MAX_SIZE_TO_LOOK_UP
              + " in all");
    }
    sizeToLookUp += size;
  }

  int sizeToLookUp() {
    return sizeToLookUp;
  }

  /** Pays for looking up codes while the value set is composed. */
  void payToLookUp(Iterable<String> codes) {
    codes.forEach(code -> composing.spend(stepsToLookUp(code, sizeToLookUp)));
  }

  static long stepsToLookUp(String code, int size) {
    return (long) size * Math.min(code.length(), SyntaxCodeSystems.MAX_CODE_LENGTH) / 16;
  }

  private Regex compile(String source) throws ExpansionGap {
    try {
      return Regex.compile(source, composing);
    } catch (PatternSyntaxException e) {
      throw ExpansionGap.open(
          "the regular expression "
              + Issue.quote(source)
              + " is not in RE2's syntax ("
              + e.getDescription()
              + ")");
    }
  }
}
