package dev.kindred.fhir.reading;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code deceased[x]} says.
 *
 * @param happened null when it is not known
 */
record Death(@Nullable Boolean happened, When when) {
  private static final Lexicon WORDS = new Lexicon("deaths");
  private static final Set<String> HEDGES = Set.of("NO", "DOUBT", "UNKNOWN");
  private static final String TIME = "The time of death";

  /** All of "Died of a stroke at 72" but its time. */
  private static final Pattern VERB_OR_CAUSE =
      Pattern.compile(
          "(?i)^(?:(?:she|he|patient|has|is|was|sadly|er|sie|ist) )*(?:passed (?:away|on)|\\p{L}+|[†✝])[\\s.,:-]*|(?<!age ),? ?\\b(?:of|from|due to) [^\\d,]*?(?= (?:at|aged?|in) |,|$)");

  static Death of(JsonNode record, List<Remark> remarks) {
    if (record.path("deceasedBoolean").isBoolean()) {
      return new Death(record.path("deceasedBoolean").asBoolean(), When.UNSTATED);
    }
    if (record.has("deceasedString")) {
      return ofWords(record.path("deceasedString").asText().strip(), remarks);
    }
    boolean dated =
        Stream.of("deceasedAge", "deceasedRange", "deceasedDate", "deceasedDateTime")
            .anyMatch(record::has);
    return dated
        ? new Death(true, When.of(record, "deceased", TIME, remarks))
        : new Death(null, When.UNSTATED);
  }

  /** Before {@code contributedToDeath}, a condition's outcome said so. */
  static boolean isOutcome(JsonNode outcome) {
    if (outcome.isMissingNode()) {
      return false;
    }
    CodedConcept concept = CodedConcept.of(outcome);
    return CodeMeaning.FATAL.isIn(concept)
        || Set.of(List.of("DEAD"), List.of("DIED")).contains(WORDS.terms(concept.text()));
  }

  private static Death ofWords(String text, List<Remark> remarks) {
    When whole = time(text);
    if (isUsable(whole)) {
      return new Death(true, whole);
    }
    List<String> terms = WORDS.terms(text);
    String first = terms.isEmpty() ? "" : terms.get(0);
    List<String> rest =
        terms.stream().skip(1).filter(term -> Character.isLetterOrDigit(term.charAt(0))).toList();
    boolean isOnlyHedged = !rest.isEmpty() && HEDGES.containsAll(rest);
    if (Set.of("DIED", "DEAD", "YES").contains(first) && !isOnlyHedged && !rest.contains("ALIVE")) {
      String time = rest.isEmpty() ? "" : VERB_OR_CAUSE.matcher(text).replaceAll("");
      if (time.isBlank()) {
        return new Death(true, When.UNSTATED);
      }
      When when = time(time);
      if (isUsable(when)) {
        return new Death(true, when);
      }
      if (first.equals("DIED") && !Set.of(":", "=").contains(terms.get(1))) {
        return new Death(true, when.checked(text, TIME, remarks));
      }
    }
    if ((first.equals("ALIVE") && !isOnlyHedged && !rest.contains("DEAD"))
        || terms.equals(List.of("NO"))) {
      return new Death(false, When.UNSTATED);
    }
    remarks.add(
        new Remark(
            Remark.Kind.NOT_UNDERSTOOD,
            "The words do not say whether this person has died, and count as no death.",
            text));
    return new Death(null, When.UNSTATED);
  }

  /** A lone 0 or 1 may be a flag. */
  private static When time(String text) {
    return text.matches("[01]") ? When.UNSTATED : When.ofText(text);
  }

  private static boolean isUsable(When when) {
    return when.days() != null || (when.age() != null && when.age().isPossible());
  }
}
