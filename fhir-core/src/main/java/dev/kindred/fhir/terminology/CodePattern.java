package dev.kindred.fhir.terminology;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.kindred.fhir.outcome.Issue;
import java.util.function.Predicate;

/** A filter's regular expression. RE2 never backtracks, so only its size needs a bound. */
final class CodePattern {
  private static final int LONGEST = 500;
  private static final int MOST_STEPS = 1500;
  private static final Pattern REPEAT = Pattern.compile("(\\)?)\\{(?:\\d*,)?(\\d{1,9}),?\\}");

  private CodePattern() {}

  static Predicate<String> of(String regex) throws Gap {
    String subject = "the regular expression " + Issue.quote(regex);
    if (regex.length() > LONGEST || steps(regex) > MOST_STEPS) {
      throw Gap.open(subject + " is too large to run");
    }
    try {
      return Pattern.compile(regex)::matches;
    } catch (PatternSyntaxException e) {
      throw Gap.open(subject + " is not in RE2's syntax (" + e.getDescription() + ")");
    }
  }

  /** An upper bound of its size once each counted repeat is written out. */
  private static double steps(String regex) {
    double steps = 0;
    int end = 0;
    Matcher repeat = REPEAT.matcher(regex);
    while (repeat.find()) {
      int times = Math.max(1, Integer.parseInt(repeat.group(2)));
      steps += repeat.start() - end;
      steps = repeat.group(1).isEmpty() ? steps + times : steps * times;
      end = repeat.end();
    }
    return steps + regex.length() - end;
  }
}
