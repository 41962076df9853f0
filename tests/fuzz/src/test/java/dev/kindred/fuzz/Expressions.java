package dev.kindred.fuzz;

import static dev.kindred.fuzz.Mutations.pick;
import static dev.kindred.fuzz.Mutations.words;

import java.util.List;
import java.util.Random;

/** Random FHIRPath on a Patient, and random regular expressions. */
final class Expressions {
  static final List<String> REGEX_WORDS =
      words(
          """
          a b . \\d \\w \\pL \\p{Greek} \\x41 \\x{1C80} \\u00e9 \\Q \\E \\( \\[ \\] \\1 \\b ^ $ | * + ? *?
          ( ) (?: (?i) (?s) (?i: (?P<n> (?= [ ] [^ - [a-z] [:alpha:] && { } {0} {2} {3,} {0,30} {1000}
          """);

  static final List<String> TERMS =
      words(
          """
          Patient name name.given name.family birthDate active telecom extension extension.value
          contained managingOrganization $this $index $total %resource %context %ucum %v {} true
          0 1 2 -1 31 2147483647 0.0 1.5 0.0000000000000000000000000000001 'a' 'aaaaaaaaaa' '' 'hex'
          'base64' 'json' 'html' 'url' 'md' '1e999' '1e-999' '$1' 'v' @2020 @2020-02-29T23:59:59Z @T12:00
          (1'a') (2.5'mg') (3'd')
          """);

  private static final List<String> OPERATORS =
      words("+ - * / div mod & | = != ~ !~ < <= > >= in contains and or xor implies");

  /** Each {@code #} stands for an argument. */
  private static final List<String> FUNCTIONS =
      words(
          """
          where(#) select(#) all(#) exists(#) repeat(#) aggregate(#,#) iif(#,#,#) sort() sort(#)
          union(#) combine(#) intersect(#) exclude(#) subsetOf(#) supersetOf(#) coalesce(#,#)
          first() last() tail() single() skip(#) take(#) count() distinct() isDistinct() empty() not()
          children() descendants() resolve() type() extension(#) ofType(Quantity) as(string) is(date)
          upper() lower() trim() length() toChars() indexOf(#) substring(#) substring(#,#) contains(#)
          startsWith(#) endsWith(#) replace(#,#) split(#) join(#) encode(#) decode(#) escape(#)
          unescape(#) matches(#) matchesFull(#) replaceMatches(#,#) toInteger() toDecimal() toString()
          toQuantity() toBoolean() toDateTime() toTime() convertsToQuantity() convertsToDate()
          round(#) power(#) log(#) exp() ln() sqrt() abs() floor() truncate() precision()
          lowBoundary(#) highBoundary() comparable(#) hasValue() htmlChecks() memberOf(#) trace(#)
          debug() check(#,#) defineVariable('v',#) select($this+$this) select($this*$this)
          select($this/#) select($this.combine($this)) allTrue() hasTemplateIdOf(#) given value
          """);

  private Expressions() {}

  static String fhirPath(Random random, int depth) {
    if (depth == 0) {
      return pick(random, TERMS);
    }
    String left = fhirPath(random, random.nextInt(depth));
    return switch (random.nextInt(10)) {
      case 0, 1, 2 ->
          "(%s %s %s)".formatted(left, pick(random, OPERATORS), fhirPath(random, depth - 1));
      case 3 -> left + ".matches('" + regex(random).replace("\\", "\\\\") + "')";
      case 4 -> left + call(random, 0).repeat(1 + random.nextInt(40));
      default -> left + call(random, depth - 1) + call(random, 0).repeat(random.nextInt(2));
    };
  }

  private static String call(Random random, int depth) {
    StringBuilder call = new StringBuilder(".");
    for (char c : pick(random, FUNCTIONS).toCharArray()) {
      call.append(c == '#' ? fhirPath(random, random.nextInt(depth + 1)) : String.valueOf(c));
    }
    return call.toString();
  }

  static String regex(Random random) {
    String regex = "";
    for (int left = 1 + random.nextInt(10); left > 0; left--) {
      regex = (random.nextInt(4) == 0 ? "(" + regex + ")" : regex) + pick(random, REGEX_WORDS);
    }
    return regex;
  }
}
