package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code FamilyMemberHistory.condition}.
 *
 * @param column the CanRisk column that it was imported from, or empty
 */
public record Diagnosis(
    CodedConcept concept,
    Standing standing,
    @Nullable Age onset,
    String onsetText,
    boolean fatal,
    String column) {
  public enum Standing {
    PRESENT,
    NEGATED,
    /** The entry says only that nothing is known. */
    UNKNOWN,
    /** A modifier extension may turn its meaning round. */
    MODIFIED
  }

  /** SNOMED CT's "no known problems", and its commonest "no history of" situations. */
  private static final Set<String> NEGATIONS =
      Set.of(
          "160245001",
          "160266009",
          "700146008",
          "160250007",
          "313376005",
          "160270001",
          "160252004",
          "160268005",
          "160274005",
          "313342001",
          "716186003",
          "1224831000168103");

  private static final String HISTORY_UNKNOWN = CodedConcept.SNOMED + "|407559004";

  private static final Pattern DENIAL =
      Pattern.compile(
          "(?i)(?:no |none\\b|denies |negative for |never had |absence of (?:history|disease)|unaffected\\b"
              + "|without |free of |not (?!otherwise|specified|elsewhere|sure|known)|(?:healthy|nil|no)$|.*(?: ruled out|: ?(?:no|none))$)");

  /** The finding context of a SNOMED CT expression. */
  private static final Pattern KNOWN_ABSENT = Pattern.compile("408729009[^=]{0,60}= *410516002");

  private static final Pattern IGNORANCE =
      Pattern.compile(
          "(?i)(?:asked-|temp-)?unknown|not[ -](?:known|asked)|no ?information|n/a|\\?|UNK|ASKU|NASK|NAV|NI|");

  static Diagnosis of(JsonNode condition, @Nullable Days born, boolean recordModified) {
    CodedConcept concept = CodedConcept.of(condition.path("code"));
    Age onset = Age.of(condition, "onset");
    Days start = Days.of(condition.path("onsetPeriod").path("start"));
    Days period = Days.ofPeriod(condition.path("onsetPeriod"));
    if (onset == null && born != null && start != null) {
      onset = born.ageOn(period == null ? start : period);
    }
    String text = start == null ? condition.path("onsetString").asText() : start.text();
    Standing standing =
        isNegated(concept)
            ? Standing.NEGATED
            : recordModified || PedigreeExtensions.modify(condition)
                ? Standing.MODIFIED
                : Standing.PRESENT;
    return new Diagnosis(
        concept,
        saysNothing(concept) ? Standing.UNKNOWN : standing,
        onset,
        onset == null ? text : "",
        condition.path("contributedToDeath").asBoolean(),
        PedigreeExtensions.columns(condition).getOrDefault(PedigreeExtensions.CANCER_COLUMN, ""));
  }

  private static boolean saysNothing(CodedConcept concept) {
    return concept.isNamedBy(HISTORY_UNKNOWN)
        || concept.codings().stream()
            .anyMatch(coding -> isOfIps(coding) && coding.code().endsWith("-info"))
        || (!concept.isCoded() && IGNORANCE.matcher(concept.text()).matches());
  }

  private static boolean isOfIps(CodedConcept.Coding coding) {
    return coding.system().endsWith("/absent-unknown-uv-ips");
  }

  private static boolean isNegated(CodedConcept concept) {
    for (CodedConcept.Coding coding : concept.codings()) {
      if ((coding.system().equals(CodedConcept.SNOMED) && NEGATIONS.contains(coding.code()))
          || (coding.system().equals(CodedConcept.SNOMED)
              && KNOWN_ABSENT.matcher(coding.code()).find())
          || (isOfIps(coding) && coding.code().startsWith("no-"))
          || DENIAL.matcher(coding.display()).lookingAt()) {
        return true;
      }
    }
    return DENIAL.matcher(concept.text()).lookingAt();
  }

  public boolean isPresent() {
    return standing == Standing.PRESENT;
  }
}
