package dev.kindred.pedigree.exchange;

import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.family.Person;
import dev.kindred.pedigree.record.Life;
import dev.kindred.pedigree.record.Sex;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes the six columns of a PED file, without a header. */
public final class PedWriter {
  static final Pattern ID = Pattern.compile("[^\\p{Z}\\p{C}]{1,100}");

  private PedWriter() {}

  public static String write(
      Family family, @Nullable String condition, boolean anonymous, ExportLosses losses) {
    PedigreeRows pedigreeRows = PedigreeRows.ofAll(family, anonymous, PedWriter::isSafe, losses);
    Affection affection = new Affection(family, condition, losses);
    StringBuilder text = new StringBuilder();
    for (PedigreeRows.Row row : pedigreeRows.rows) {
      String sex = row.sex == Sex.MALE ? "1" : row.sex == Sex.FEMALE ? "2" : "0";
      text.append(
              String.join(
                  "\t",
                  pedigreeRows.familyId,
                  row.id,
                  row.father,
                  row.mother,
                  sex,
                  affection.of(row.person)))
          .append('\n');
      Person person = row.person;
      if (person != null) {
        Life life = person.life();
        losses.addIf(!person.name().isEmpty() && !anonymous, "PED has no names", row.id);
        losses.addIf(
            life.born() != null || life.age() != null || life.deceased() != null,
            "PED has no births, ages or deaths",
            row.id);
        losses.addIf(person.twins().size() > 1, "PED has no twins", row.id);
        losses.addIf(row.sex == Sex.OTHER, "PED writes the sex \"other\" as unknown", row.id);
        losses.addIf(
            person.diagnoses().stream()
                .anyMatch(one -> !one.concept().text().equals(PedReader.AFFECTED)),
            "PED says neither which condition nor its onset",
            row.id);
        reportColumns(person, row.id, losses);
      }
    }
    losses.add("PED names no proband; the patient is", pedigreeRows.idOf(family.proband()));
    return text.toString();
  }

  /** A quote would hide the start of the next cell, or run on into it. */
  private static boolean isSafe(String id) {
    return !Formulas.areIn(id) && !id.contains("\"");
  }

  static void reportColumns(Person person, String id, ExportLosses losses) {
    losses.addIf(
        person.columns().keySet().stream()
            .anyMatch(
                name ->
                    !Set.of(Affection.COLUMN, CanRisk.AGE, CanRisk.TWIN, CanRisk.VERSION)
                        .contains(name)),
        "CanRisk's gene tests, pathology, ancestry and risk factors are not carried",
        id);
  }
}
