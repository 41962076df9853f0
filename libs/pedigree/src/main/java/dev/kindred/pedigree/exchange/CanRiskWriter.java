package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.family.Person;
import dev.kindred.pedigree.record.Age;
import dev.kindred.pedigree.record.Days;
import dev.kindred.pedigree.record.Diagnosis;
import dev.kindred.pedigree.record.Life;
import dev.kindred.pedigree.record.RelativeRecord;
import dev.kindred.pedigree.record.Sex;
import java.text.Normalizer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a CanRisk file: version 3, or the version that the family was imported from. */
public final class CanRiskWriter {
  private static final int MAX_PEOPLE = 275;
  private static final int MAX_NAME_LENGTH = 8;
  private static final int MAX_CHILDREN = 20;

  /** A hyphen at the start would make a formula of it. */
  private static final Pattern NOT_IN_NAME = Pattern.compile("^\\W++|[^\\w-]");

  private static final Pattern RISK_FACTOR =
      Pattern.compile("##(?!FamID)[^=\\p{Cc}\\p{Zl}\\p{Zp}]+=[^\\p{Cc}\\p{Zl}\\p{Zp}]*");

  private final Family family;
  private final boolean anonymous;
  private final LocalDate today;
  private final ExportLosses losses;
  private final PedigreeRows pedigreeRows;
  private final String version;
  private final Map<Person, String> twinMarks = new HashMap<>();

  private CanRiskWriter(Family family, boolean anonymous, LocalDate today, ExportLosses losses) {
    this.family = family;
    this.anonymous = anonymous;
    this.today = today;
    this.losses = losses;
    pedigreeRows =
        new PedigreeRows(
            family,
            id -> !anonymous && CanRisk.FAMILY_ID.matcher(id).matches() && !Formulas.areIn(id),
            id -> !anonymous && CanRisk.ID.matcher(id).matches() && !Formulas.areIn(id),
            person -> person.sex().isBinary(),
            losses);
    String kept = family.proband().columns().getOrDefault(CanRisk.VERSION, "").strip();
    version = CanRisk.FIRST_LINE.matcher("##CanRisk " + kept).matches() ? kept : "3.0";
  }

  public static String write(
      Family family, boolean anonymous, LocalDate today, ExportLosses losses) {
    if (!family.proband().sex().isBinary()) {
      throw Refusal.of(
          422,
          IssueType.REQUIRED,
          "CanRisk needs the patient's sex: found "
              + family.proband().sex().code()
              + "; allowed: male or female, in Patient.gender or in a FamilyMemberHistory whose relationship is ONESELF");
    }
    return new CanRiskWriter(family, anonymous, today, losses).write();
  }

  private String write() {
    StringBuilder text = new StringBuilder("##CanRisk " + version + "\n");
    family
        .proband()
        .columns()
        .forEach(
            (name, value) -> {
              if (name.startsWith("##") && Formulas.areIn(name + "=" + value)) {
                losses.add("A risk factor that a spreadsheet would take for a formula is left out");
              } else if (RISK_FACTOR.matcher(name + "=" + value).matches()) {
                text.append(name).append('=').append(value).append('\n');
              } else if (name.startsWith("##")) {
                losses.add("A risk factor that does not fit on one line is left out");
              }
            });
    text.append("##").append(String.join("\t", CanRisk.columns(version))).append('\n');
    markTwins();
    pedigreeRows.rows.forEach(row -> text.append(String.join("\t", cells(row))).append('\n'));
    if (pedigreeRows.rows.size() > MAX_PEOPLE) {
      losses.add(
          "CanRisk takes at most "
              + MAX_PEOPLE
              + " people, and this file has "
              + pedigreeRows.rows.size());
    }
    pedigreeRows.rows.stream()
        .filter(row -> !row.father.equals(PedigreeRows.NOBODY))
        .collect(
            Collectors.groupingBy(
                row -> row.father + " and " + row.mother, TreeMap::new, Collectors.counting()))
        .forEach(
            (couple, children) ->
                losses.addIf(
                    children > MAX_CHILDREN,
                    "CanRisk takes at most " + MAX_CHILDREN + " children of one couple",
                    couple));
    if (anonymous) {
      losses.add("Years of birth stay in an anonymous file, since CanRisk cannot do without them");
    }
    return text.toString();
  }

  private void markTwins() {
    List<String> free =
        new ArrayList<>(CanRisk.TWIN_MARKS.chars().mapToObj(Character::toString).toList());
    for (Person person : family.people()) {
      List<Person> pair = person.identicals();
      boolean fits = pair.size() == 2 && pair.stream().allMatch(pedigreeRows::has);
      if (fits && !twinMarks.containsKey(person) && !free.isEmpty()) {
        String kept = person.columns().getOrDefault(CanRisk.TWIN, "");
        String mark = free.remove(Math.max(0, free.indexOf(kept)));
        pair.forEach(twin -> twinMarks.put(twin, mark));
      }
      losses.addIf(
          person.twins().size() > 1 && !twinMarks.containsKey(person),
          "CanRisk marks only identical twins, in up to ten pairs",
          pedigreeRows.idOf(person));
    }
  }

  private List<String> cells(PedigreeRows.Row row) {
    Person person = row.person;
    boolean target = person != null && person.isProband();
    List<String> cells =
        new ArrayList<>(
            List.of(
                pedigreeRows.familyId,
                person == null ? "NA" : name(person, row.id),
                target ? "1" : "0",
                row.id,
                row.father,
                row.mother,
                row.sex == Sex.MALE ? "M" : "F"));
    if (person == null) {
      cells.addAll(Collections.nCopies(4 + Cancer.values().length, "0"));
      CanRisk.keptColumns(version).forEach(column -> cells.add(CanRisk.blank(column)));
      return cells;
    }
    Map<Cancer, Integer> cancers = cancers(person, row);
    int year = year(person, row.id);
    int age = age(person, row.id);
    int lastOnset = cancers.values().stream().reduce(0, Math::max);
    if (age < lastOnset && !person.columns().containsKey(CanRisk.AGE)) {
      losses.add(
          "The age is missing or below an age at diagnosis, so the last of those is written",
          row.id);
      age = lastOnset;
    }
    losses.addIf(
        target && (age == 0 || year == 0),
        "CanRisk will refuse the file until the patient has an age and a year of birth",
        row.id);
    losses.addIf(
        !cancers.isEmpty() && year == 0,
        "CanRisk will refuse the file until those with a cancer have a year of birth",
        row.id);
    losses.addIf(
        !person.isPlaced(),
        "CanRisk will refuse the file while it has people who are not connected to the patient",
        row.id);
    cells.addAll(
        List.of(
            twinMarks.getOrDefault(person, "0"),
            person.life().isDead() ? "1" : "0",
            String.valueOf(age),
            String.valueOf(year)));
    for (Cancer cancer : Cancer.values()) {
      Integer onset = cancers.get(cancer);
      cells.add(onset == null ? "0" : onset == 0 ? "AU" : onset.toString());
    }
    Map<String, String> kept = person.columns();
    for (String column : CanRisk.keptColumns(version)) {
      String value = kept.getOrDefault(column, CanRisk.blank(column));
      boolean valid = CanRisk.form(column).matcher(value).matches();
      losses.addIf(!valid, "An unreadable value of " + column + " is left out", row.id);
      cells.add(valid ? value : CanRisk.blank(column));
    }
    for (String gene : List.of("BARD1", "HOXB13")) {
      losses.addIf(
          kept.containsKey(gene) && !CanRisk.keptColumns(version).contains(gene),
          "This version has no column for " + gene,
          row.id);
    }
    return cells;
  }

  private String name(Person person, String id) {
    // An imported row keeps its own name, even where the Patient has another.
    String given =
        person.relativeRecords().stream()
            .filter(relative -> relative.columns().containsKey(CanRisk.VERSION))
            .map(RelativeRecord::name)
            .findFirst()
            .orElse(person.name());
    if (anonymous || given.isEmpty()) {
      return "NA";
    }
    if (!person.fileId().isEmpty()
        && CanRisk.NAME.matcher(given).matches()
        && !Formulas.areIn(given)) {
      return given;
    }
    String plain =
        NOT_IN_NAME
            .matcher(Normalizer.normalize(given, Normalizer.Form.NFKD).replace(' ', '_'))
            .replaceAll("");
    String name = plain.substring(0, Math.min(plain.length(), MAX_NAME_LENGTH));
    losses.addIf(!name.equals(given), "Names are cut to eight plain letters and digits", id);
    return name.replace("_", "").isEmpty() ? "NA" : name;
  }

  /** Identical twins must agree in the year, and one's is the other's. */
  private int year(Person person, String id) {
    for (Person twin : Stream.concat(Stream.of(person), person.identicals().stream()).toList()) {
      Days born = twin.life().born();
      if (born != null) {
        boolean fits = born.isInOneYear() && born.first().getYear() >= CanRisk.FIRST_YEAR;
        losses.addIf(
            !fits, "A birth that is not in one year from 1850 on is written as unknown", id);
        return fits ? born.first().getYear() : 0;
      }
    }
    Life life = person.life();
    Age age = life.isDead() ? life.ageAtDeath() : life.age();
    Days then = life.isDead() ? life.died() : life.recorded();
    if (age == null || then == null || !age.isExact()) {
      return 0;
    }
    losses.add("The year of birth is worked out from an age and may be one too late", id);
    return then.first().getYear() - (int) age.least();
  }

  private int age(Person person, String id) {
    Life life = person.life();
    Age age = life.isDead() ? life.lifespan() : life.age();
    String kept = person.columns().getOrDefault(CanRisk.AGE, "");
    if (age == null && kept.matches("\\d{1,3}") && (!life.isDead() || kept.equals("0"))) {
      return Integer.parseInt(kept);
    }
    Days born = life.born();
    if (age == null && born != null && !life.isDead()) {
      Days recorded = life.recorded();
      age =
          born.ageOn(
              recorded == null || person.isProband() ? new Days(today, today, "") : recorded);
    }
    return years(age, id);
  }

  private int years(@Nullable Age age, String id) {
    if (age == null) {
      return 0;
    }
    boolean fits = age.isExact() && age.least() >= 1 && age.least() <= CanRisk.OLDEST;
    losses.addIf(!fits, "An age that is a range, or not from 1 to 125, is written as unknown", id);
    return fits ? (int) age.least() : 0;
  }

  /** The age at each cancer; 0 where it is unknown. */
  private Map<Cancer, Integer> cancers(Person person, PedigreeRows.Row row) {
    Map<Cancer, Integer> cancers = new HashMap<>();
    List<Diagnosis> byOnset = new ArrayList<>(person.diagnoses());
    byOnset.sort(Comparator.comparing(Diagnosis::onset, Comparator.nullsLast(Age.ORDER)));
    for (Diagnosis diagnosis : byOnset) {
      Cancer cancer = Cancer.of(diagnosis.concept()).orElse(null);
      if (!diagnosis.isPresent()) {
        continue;
      }
      if (cancer == null || !cancer.isPossibleIn(row.sex)) {
        losses.add(
            (diagnosis.concept().isCoded()
                    ? "CanRisk has no column for "
                    : "A CanRisk column needs a code of SNOMED CT or ICD-10, and there is none for ")
                + Issue.quote(diagnosis.concept().text()),
            row.id);
        continue;
      }
      int onset = years(diagnosis.onset(), row.id);
      losses.addIf(
          !diagnosis.onsetText().isEmpty(),
          "An onset that is no age is written as unknown",
          row.id);
      Integer earlier = cancers.get(cancer);
      if (cancer == Cancer.BC1 && diagnosis.column().equals(Cancer.BC2.name())) {
        cancers.put(Cancer.BC2, onset);
      } else if (earlier == null) {
        cancers.put(cancer, onset);
      } else if (cancer == Cancer.BC1 && onset > earlier && !cancers.containsKey(Cancer.BC2)) {
        cancers.put(Cancer.BC2, onset);
        losses.add(
            "A later breast cancer is written as BC2, which CanRisk takes to be in the other breast",
            row.id);
      } else {
        losses.addIf(
            onset != earlier, "Only the first diagnosis of each cancer is carried", row.id);
      }
    }
    if (cancers.containsKey(Cancer.BC2) && !cancers.containsKey(Cancer.BC1)) {
      cancers.put(Cancer.BC1, cancers.remove(Cancer.BC2));
    }
    return cancers;
  }
}
