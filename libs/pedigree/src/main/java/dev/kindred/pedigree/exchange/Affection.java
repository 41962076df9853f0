package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.family.FamilyCondition;
import dev.kindred.pedigree.family.Person;
import dev.kindred.pedigree.record.CodedConcept;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The one phenotype that a PED row has room for. */
final class Affection {
  static final String COLUMN = "Phenotype";
  static final String AFFECTED = "2";
  static final String UNAFFECTED = "1";

  private static final Pattern VALUE = Pattern.compile("[\\w.+-]{1,30}");

  /** A number such as -9, which means "unknown", is no formula. */
  private static final Pattern NEGATIVE = Pattern.compile("-\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?");

  private static final String NO_KNOWN_PROBLEMS = CodedConcept.SNOMED + "|160245001";

  private final Set<Person> affected = new HashSet<>();
  private final boolean chosen;

  /** With no condition named, anyone with any diagnosis is affected. */
  Affection(Family family, @Nullable String condition, ExportLosses losses) {
    chosen = condition != null;
    for (FamilyCondition familyCondition : family.familyConditions()) {
      if (condition == null || familyCondition.concept().isNamedBy(condition)) {
        familyCondition.cases().forEach(one -> affected.add(one.person()));
      }
    }
    for (Person person : family.people()) {
      if (condition != null
          && person.diagnoses().stream()
              .anyMatch(one -> one.isPresent() && one.concept().isNamedBy(condition))) {
        affected.add(person);
      }
    }
    if (condition != null && affected.isEmpty()) {
      losses.add("Nobody in this family has the condition " + Issue.quote(condition));
    } else if (condition == null && family.familyConditions().size() > 1) {
      losses.add(
          "The family has "
              + family.familyConditions().size()
              + " conditions and any of them counts as affected; name one with the parameter condition");
    }
  }

  /** A record that does not mention a condition does not rule it out. */
  String of(@Nullable Person person) {
    if (person == null) {
      return "0";
    }
    if (affected.contains(person)) {
      return AFFECTED;
    }
    String kept = person.columns().getOrDefault(COLUMN, "").replaceFirst("^\\+", "");
    if (!chosen
        && VALUE.matcher(kept).matches()
        && (!Formulas.areIn(kept) || NEGATIVE.matcher(kept).matches())) {
      return kept;
    }
    return person.diagnoses().stream().anyMatch(one -> one.concept().isNamedBy(NO_KNOWN_PROBLEMS))
        ? UNAFFECTED
        : "0";
  }
}
