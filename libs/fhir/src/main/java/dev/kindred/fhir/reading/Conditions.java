package dev.kindred.fhir.reading;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.reading.Diagnosis.Course;
import dev.kindred.fhir.reading.Diagnosis.Laterality;
import dev.kindred.fhir.reading.Diagnosis.Standing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the conditions of one person. */
final class Conditions {
  /** A problem list also holds SNOMED CT's "Full-time employment (finding)". */
  private static final Pattern NO_DISORDER =
      Pattern.compile("(?s).*\\((?:finding|situation|person|procedure|event|regime/therapy)\\)");

  private static final Set<String> RECURRED = Set.of("recurrence", "relapse");

  /** The group whose diagnosis is a death. */
  private static final String SUDDEN_DEATH = "sudden-death";

  private final DiseaseGroups groups;
  private final boolean ofPatient;
  private final List<Remark> remarks;
  private boolean tellOfDeath;

  /** The patient's "family history of" is not their own disease. */
  Conditions(DiseaseGroups groups, boolean ofPatient, List<Remark> remarks) {
    this.groups = groups;
    this.ofPatient = ofPatient;
    this.remarks = remarks;
  }

  /** Whether those read so far mean that this person has died. */
  boolean tellOfDeath() {
    return tellOfDeath;
  }

  /** One for each disease that the entry names, and at least one. */
  List<Diagnosis> read(JsonNode condition, Standing ofRecord) {
    CodedConcept concept = CodedConcept.of(condition.path("code"));
    Standing modified = strongest(ofRecord, Modifiers.standing(condition));
    // What a modifier has settled needs no word on its codes or its onset.
    List<Remark> own = modified == Standing.PRESENT ? remarks : new ArrayList<>();
    ConditionCode.Meaning code = groups.meaningOf(concept);
    own.addAll(code.remarks());
    When stated = When.of(condition, "onset", "The onset of " + Issue.quote(concept.text()), own);
    List<Diagnosis> diagnoses = new ArrayList<>();
    for (ConditionCode.Named verdict : code.diseases()) {
      Standing standing = strongest(modified, standing(condition, concept, code, verdict));
      Diagnosis.Disease disease = verdict.disease();
      if (standing.compareTo(Standing.AS_WRITTEN) > 0 && concept.hasWords()) {
        disease = disease.withLabel(concept.text());
      }
      ConditionWords.Description said = verdict.said();
      Set<String> classes = withBesides(said.classes(), condition);
      boolean fatal =
          condition.path("contributedToDeath").asBoolean()
              || Death.isOutcome(condition.path("outcome"));
      if (standing == Standing.PRESENT && code.isUnderstood()) {
        fatal |=
            classes.contains("FATAL")
                || (disease.key().equals(SUDDEN_DEATH) && !classes.contains("SURVIVED"));
        tellOfDeath |= classes.contains("DIED");
      }
      tellOfDeath |=
          fatal && standing != Standing.OF_FAMILY && standing.compareTo(Standing.NEGATED) < 0;
      When onset = onset(stated, said.age(), diagnoses.isEmpty());
      diagnoses.add(
          new Diagnosis(
              concept,
              verdict.codings(),
              standing,
              disease,
              laterality(classes),
              course(classes),
              onset,
              fatal));
    }
    return diagnoses;
  }

  private Standing standing(
      JsonNode condition,
      CodedConcept concept,
      ConditionCode.Meaning code,
      ConditionCode.Named verdict) {
    boolean isFiledAsHistory =
        RepeatingElements.of(condition, "category").stream()
            .map(CodedConcept::of)
            .anyMatch(CodeMeaning.FAMILY_HISTORY::isIn);
    if (ofPatient && (isFiledAsHistory || code.isFamilyHistory())) {
      return strongest(verdict.standing(), Standing.OF_FAMILY);
    }
    boolean isNoDisorder =
        condition.has("resourceType")
            && verdict.disease().groups().isEmpty()
            && concept.codings().stream()
                .anyMatch(coding -> NO_DISORDER.matcher(coding.display()).matches());
    return isNoDisorder ? strongest(verdict.standing(), Standing.AS_WRITTEN) : verdict.standing();
  }

  /** An entry's one onset is its first disease's. For a further one it is a guess. */
  private static When onset(When stated, @Nullable Double worded, boolean isFirst) {
    if (worded != null && (!isFirst || stated.equals(When.UNSTATED))) {
      return new When(Age.of(worded), null, "");
    }
    Age age = stated.age();
    return isFirst || age == null
        ? stated
        : new When(age.asEstimate(), stated.days(), stated.words());
  }

  /** With what a body site, a note that is only a side, a status or an import says. */
  private static Set<String> withBesides(Set<String> said, JsonNode condition) {
    Set<String> classes = new HashSet<>(said);
    for (JsonNode site : RepeatingElements.of(condition, "bodySite")) {
      CodedConcept concept = CodedConcept.of(site);
      CodeMeaning.of(concept).forEach(meaning -> classes.add(meaning.name()));
      classes.addAll(new ConditionWords(concept.text()).describe(name -> true).classes());
    }
    for (JsonNode note : RepeatingElements.of(condition, "note")) {
      ConditionWords words = new ConditionWords(note.path("text").asText());
      if (words.name().isEmpty() || words.name().equals(Set.of("breast"))) {
        words.describe(name -> true).classes().stream()
            .filter(Clause.SIDES::contains)
            .forEach(classes::add);
      }
    }
    // An entry of a history has no status, so an ingested Condition's is its outcome.
    JsonNode status = condition.path(condition.has("resourceType") ? "clinicalStatus" : "outcome");
    if (Stream.concat(Stream.of(status), status.findValues("code").stream())
        .map(JsonNode::asText)
        .anyMatch(RECURRED::contains)) {
      classes.add("AGAIN");
    }
    if (RepeatingElements.of(condition, "extension").stream()
        .anyMatch(
            extension ->
                extension.findValuesAsText("valueString").equals(Diagnosis.OTHER_BREAST))) {
      classes.add("CONTRALATERAL");
    }
    return classes;
  }

  private static Laterality laterality(Set<String> classes) {
    return classes.containsAll(Set.of("LEFT", "RIGHT"))
        ? Laterality.BOTH
        : Stream.of(Laterality.BOTH, Laterality.LEFT, Laterality.RIGHT, Laterality.CONTRALATERAL)
            .filter(side -> classes.contains(side.name()))
            .findFirst()
            .orElse(Laterality.UNKNOWN);
  }

  private static Course course(Set<String> classes) {
    if (classes.contains("ANOTHER")) {
      return Course.NEW_PRIMARY;
    }
    return Collections.disjoint(classes, Set.of("AGAIN", "SPREAD", "FATAL", "DIED", "SURVIVED"))
        ? Course.UNSTATED
        : Course.SEQUEL;
  }

  private static Standing strongest(Standing one, Standing other) {
    return one.compareTo(other) > 0 ? one : other;
  }
}
