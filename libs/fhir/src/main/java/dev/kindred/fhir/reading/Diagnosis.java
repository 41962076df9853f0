package dev.kindred.fhir.reading;

import dev.kindred.fhir.outcome.Issue;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One disease in an entry of {@code FamilyMemberHistory.condition}, or in a Condition.
 *
 * @param concept as it was written
 * @param codings those of the concept's that are not of another disease
 * @param fatal whether it contributed to death
 */
public record Diagnosis(
    CodedConcept concept,
    List<Coding> codings,
    Standing standing,
    Disease disease,
    Laterality laterality,
    Course course,
    When onset,
    boolean fatal) {
  /** The text that an import gives a PED file's affected people. It is no code, but a diagnosis. */
  public static final String PED_PHENOTYPE = "Affected (PED phenotype)";

  /**
   * The name and the value by which an import marks a cancer from CanRisk's column for the other
   * breast.
   */
  public static final List<String> OTHER_BREAST = List.of("Cancer", "BC2");

  /** Whether it counts. Where several apply, the last outranks the others. */
  public enum Standing {
    PRESENT(""),
    AS_WRITTEN("it names no disease that Kindred knows, so it is shown as written"),
    OF_FAMILY("it is the patient's family history, and not their own disease"),
    WELL("it says that this person is well"),
    UNKNOWN("it says only that nothing is known"),
    DOUBTED("it is in doubt"),
    NEGATED("it is denied"),
    MODIFIED("a modifier that is not understood may change its meaning"),
    IN_ERROR("it was entered in error");

    private final String reason;

    Standing(String reason) {
      this.reason = reason;
    }

    public String reason() {
      return reason;
    }
  }

  /** Which of a pair of organs. */
  public enum Laterality {
    UNKNOWN,
    LEFT,
    RIGHT,
    BOTH,
    /** The other one than that of an earlier diagnosis. */
    CONTRALATERAL
  }

  /** How it stands to an earlier diagnosis of the same disease. */
  public enum Course {
    UNSTATED,
    /** A recurrence, a spread, a death from it or a history of it. */
    SEQUEL,
    NEW_PRIMARY
  }

  /**
   * What it is.
   *
   * @param key the same for two diagnoses of one disease
   * @param label its own words, unless those would mislead
   * @param groups those that it falls in, the smallest first
   * @param code the one code that says it best
   * @param specific outside the groups, its codes that are not known to be broad
   */
  public record Disease(
      String key,
      String label,
      List<DiseaseGroup> groups,
      @Nullable Coding code,
      List<Coding> specific) {
    public Disease(String key, String label, List<DiseaseGroup> groups, @Nullable Coding code) {
      this(key, label, groups, code, List.of());
    }

    Disease withLabel(String other) {
      return new Disease(key, other, groups, code, specific);
    }

    /**
     * Whether its words share none with the display of that code, or the code is local and has
     * none.
     */
    public boolean saysMoreThan(String token) {
      Set<String> words = new ConditionWords(label).tellingWords();
      return !words.isEmpty()
          && specific.stream()
              .filter(
                  each ->
                      each.token().equals(token)
                          && (!each.display().isEmpty() || each.category().isEmpty()))
              .anyMatch(
                  each ->
                      Collections.disjoint(
                          words, new ConditionWords(each.display()).tellingWords()));
    }

    public boolean sharesWordWith(Disease other) {
      return !Collections.disjoint(
          new ConditionWords(label).tellingWords(), new ConditionWords(other.label).tellingWords());
    }

    public @Nullable DiseaseGroup group() {
      return groups.isEmpty() ? null : groups.get(0);
    }
  }

  public boolean isPresent() {
    return standing == Standing.PRESENT;
  }

  /** Whether it stands among a person's conditions, counted or as written. */
  public boolean isShown() {
    return isPresent() || standing == Standing.AS_WRITTEN;
  }

  public boolean isIn(String group) {
    return isPresent() && disease.groups.stream().anyMatch(each -> each.name().equals(group));
  }

  /** Whether a user's group, {@code system|code}, bare code or text names it. */
  public boolean isNamedBy(String name) {
    return isShown()
        && (disease.groups.stream().anyMatch(group -> group.isNamedBy(name))
            || (disease.code != null && disease.code.isNamedBy(name))
            || disease.label.equalsIgnoreCase(name)
            || codings.stream().anyMatch(coding -> coding.isNamedBy(name)));
  }

  /** Whether two diagnoses of one disease say the same of it, but for details such as a stage. */
  public boolean isWordedAs(Diagnosis other) {
    return (!disease.groups.isEmpty()
            && disease.code != null
            && other.disease.code != null
            && disease.code.token().equals(other.disease.code.token()))
        || new ConditionWords(disease.label)
            .name()
            .equals(new ConditionWords(other.disease.label).name());
  }

  public String quoted() {
    return Issue.quote(disease.label);
  }

  public boolean isOnOtherSide(Diagnosis other) {
    return laterality != other.laterality
        && (Set.of(laterality, other.laterality).equals(Set.of(Laterality.LEFT, Laterality.RIGHT))
            || laterality == Laterality.CONTRALATERAL
            || other.laterality == Laterality.CONTRALATERAL);
  }

  /** Whether their sides, or onsets more than so many years apart, show them to be two events. */
  public boolean isApartFrom(Diagnosis other, int years) {
    Age own = onset.age();
    Age others = other.onset.age();
    Days day = onset.days();
    Days otherDay = other.onset.days();
    return isOnOtherSide(other)
        || (course == Course.NEW_PRIMARY) != (other.course == Course.NEW_PRIMARY)
        || (own != null && others != null && own.isApartFrom(others, years))
        || (day != null
            && otherDay != null
            && Math.abs(day.first().getYear() - otherDay.first().getYear()) > years);
  }

  /** With what a second account of it adds, and the earlier onset. */
  public Diagnosis with(Diagnosis retold) {
    Age own = onset.age();
    Age others = retold.onset.age();
    boolean keepsOnset =
        others == null
            ? own != null || !onset.text().isEmpty()
            : own != null
                && (own.isExact() == others.isExact()
                    ? Age.ORDER.compare(own, others) <= 0
                    : own.isExact());
    return new Diagnosis(
        concept,
        codings,
        standing,
        disease,
        laterality == Laterality.UNKNOWN || retold.laterality == Laterality.BOTH
            ? retold.laterality
            : laterality,
        course == Course.SEQUEL ? retold.course : course,
        keepsOnset ? onset : retold.onset,
        fatal || retold.fatal);
  }

  /** With the age at onset that follows from a birth, if it has only a date. */
  public Diagnosis givenBirth(@Nullable Days born) {
    return new Diagnosis(
        concept, codings, standing, disease, laterality, course, onset.givenBirth(born), fatal);
  }
}
