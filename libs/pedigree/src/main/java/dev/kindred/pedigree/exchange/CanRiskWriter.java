package dev.kindred.pedigree.exchange;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.reading.Age;
import dev.kindred.fhir.reading.Days;
import dev.kindred.fhir.reading.Diagnosis;
import dev.kindred.fhir.reading.Life;
import dev.kindred.fhir.reading.Sex;
import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.family.Person;
import dev.kindred.pedigree.record.RelativeRecord;
import java.text.Normalizer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a CanRisk file: version 3, or the version that the family was imported from. */
public final class CanRiskWriter {
  private static final int MAX_NAME_LENGTH = 8;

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
    Map<String, String> riskFactors = new LinkedHashMap<>();
    family
        .proband()
        .columns()
        .forEach(
            (name, value) -> {
              if (name.startsWith("##") && Formulas.areIn(name + "=" + value)) {
                losses.add("A risk factor that a spreadsheet would take for a formula is left out");
              } else if (RISK_FACTOR.matcher(name + "=" + value).matches()) {
                riskFactors.put(name, value);
                text.append(name).append('=').append(value).append('\n');
              } else if (name.startsWith("##")) {
                losses.add("A risk factor that does not fit on one line is left out");
              }
            });
    text.append("##").append(String.join("\t", CanRisk.columns(version))).append('\n');
    markTwins();
    List<CanRiskChecks.Line> lines = pedigreeRows.rows.stream().map(this::line).toList();
    giveTwinsOneAge(lines);
    lines.forEach(line -> text.append(String.join("\t", line.cells().values())).append('\n'));
    new CanRiskChecks(lines, version, losses).run(riskFactors, today.getYear());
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
          person);
    }
  }

  /** CanRisk wants one age of living identical twins, and the higher is the later known. */
  private void giveTwinsOneAge(List<CanRiskChecks.Line> lines) {
    List<CanRiskChecks.Line> living =
        lines.stream().filter(line -> line.has(CanRisk.TWIN) && !line.has("Dead")).toList();
    for (CanRiskChecks.Line line : living) {
      for (CanRiskChecks.Line twin : living) {
        if (twin.get(CanRisk.TWIN).equals(line.get(CanRisk.TWIN))
            && twin.number(CanRisk.AGE) > line.number(CanRisk.AGE)) {
          line.cells().put(CanRisk.AGE, twin.get(CanRisk.AGE));
          losses.add("An identical twin is given the other's age", requireNonNull(line.person()));
        }
      }
    }
  }

  private CanRiskChecks.Line line(PedigreeRows.Row row) {
    Iterator<String> cells = cells(row).iterator();
    Map<String, String> byColumn = new LinkedHashMap<>();
    CanRisk.columns(version).forEach(column -> byColumn.put(column, cells.next()));
    return new CanRiskChecks.Line(row.person, byColumn);
  }

  private List<String> cells(PedigreeRows.Row row) {
    Person person = row.person;
    boolean target = person != null && person.isProband();
    List<String> cells =
        new ArrayList<>(
            List.of(
                pedigreeRows.familyId,
                person == null ? "NA" : name(person),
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
    int year = year(person);
    Map<Cancer, Diagnosis> cancers = new CanRiskCancers(person, row.sex, losses).byColumn();
    Age known = age(person);
    int age = known == null ? 0 : years(known, known.typical(), "The age", person);
    Map<Cancer, Integer> onsets = new EnumMap<>(Cancer.class);
    cancers.forEach((cancer, diagnosis) -> onsets.put(cancer, onset(diagnosis, known, person)));
    int lastOnset = onsets.values().stream().reduce(0, Math::max);
    if (age < lastOnset && !person.columns().containsKey(CanRisk.AGE)) {
      losses.add(
          "The age is missing or below an age at diagnosis, so the last of those is written",
          person);
      age = lastOnset;
    }
    losses.addIf(
        (age == 0 || year == 0) && cancers.isEmpty() && !person.isAdded() && !target,
        "CanRisk ignores those without a cancer who lack an age or a year of birth",
        person);
    cells.addAll(
        List.of(
            twinMarks.getOrDefault(person, "0"),
            person.life().isDead() ? "1" : "0",
            String.valueOf(age),
            String.valueOf(year)));
    for (Cancer cancer : Cancer.values()) {
      Integer onset = onsets.get(cancer);
      cells.add(onset == null ? "0" : onset == 0 ? "AU" : onset.toString());
    }
    Map<String, String> kept = person.columns();
    for (String column : CanRisk.keptColumns(version)) {
      String value = kept.getOrDefault(column, CanRisk.blank(column));
      boolean valid = CanRisk.form(column).matcher(value).matches();
      losses.addIf(!valid, "An unreadable value of " + column + " is left out", person);
      cells.add(valid ? value : CanRisk.blank(column));
    }
    for (String gene : List.of("BARD1", "HOXB13")) {
      losses.addIf(
          kept.containsKey(gene) && !CanRisk.keptColumns(version).contains(gene),
          "This version has no column for " + gene,
          person);
    }
    return cells;
  }

  private String name(Person person) {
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
    losses.addIf(!name.equals(given), "Names are cut to eight plain letters and digits", person);
    return name.replace("_", "").isEmpty() ? "NA" : name;
  }

  /** Identical twins must agree in the year, and one's is the other's. */
  private int year(Person person) {
    for (Person twin : Stream.concat(Stream.of(person), person.identicals().stream()).toList()) {
      Days born = twin.life().born();
      if (born != null) {
        int year = (born.first().getYear() + born.last().getYear()) / 2;
        losses.addIf(
            year < CanRisk.FIRST_YEAR,
            "A birth before " + CanRisk.FIRST_YEAR + " is written as unknown",
            person);
        losses.addIf(
            !born.isInOneYear(), "A birth that spans years is estimated as the middle one", person);
        return year < CanRisk.FIRST_YEAR ? 0 : year;
      }
    }
    for (Person twin : person.identicals()) {
      Life life = twin.life();
      boolean byDeath = life.died() != null && life.ageAtDeath() != null;
      Age age = byDeath ? life.ageAtDeath() : life.age();
      Days then = byDeath ? life.died() : life.recorded();
      int year = age == null || then == null ? 0 : then.first().getYear() - (int) age.typical();
      if (year >= CanRisk.FIRST_YEAR) {
        losses.add("The year of birth is estimated from an age", person);
        return year;
      }
    }
    return 0;
  }

  private @Nullable Age age(Person person) {
    Life life = person.life();
    if (life.isDead()) {
      losses.addIf(
          life.lifespan() == null && person.age() != null,
          "The age at death is not known, so the last recorded age is written",
          person);
      return life.lifespan() == null ? person.age() : life.lifespan();
    }
    if (person.age() != null || person.columns().containsKey(CanRisk.AGE)) {
      return CanRisk.age(person);
    }
    Days recorded = life.recorded();
    losses.addIf(
        person.ageToday() != null
            && !person.isProband()
            && recorded != null
            && recorded.last().plusYears(1).isBefore(today),
        "The age is today's, though the record is over a year old",
        person);
    losses.addIf(
        person.ageToday() == null && life.born() != null,
        "No death is recorded of one who would be too old, or is not yet born, so the age is written as unknown",
        person);
    return person.ageToday();
  }

  /** 0 where it is unknown. An estimate stays within the person's age, if its range allows. */
  private int onset(Diagnosis diagnosis, @Nullable Age age, Person person) {
    Age onset = diagnosis.onset().age();
    if (onset == null) {
      losses.add(
          "The age at "
              + diagnosis.quoted()
              + " is not known, and CanRisk takes AU for the current age",
          person);
      return 0;
    }
    if (age != null && onset.exceeds(age, 1) && !person.columns().containsKey(CanRisk.AGE)) {
      losses.add(
          "The age at " + diagnosis.quoted() + " is above the person's, so it is written as AU",
          person);
      return 0;
    }
    double most =
        age == null || age.typical() < onset.least()
            ? onset.most()
            : Math.min(onset.most(), age.typical());
    return years(
        onset, Math.min(onset.typical(), most), "The age at " + diagnosis.quoted(), person);
  }

  private int years(Age age, double chosen, String what, Person person) {
    int years = Math.max(1, Math.min(Age.OLDEST, (int) chosen));
    losses.addIf(
        !age.isExact() || age.least() < 1 || age.least() > Age.OLDEST,
        what + " is " + age.text() + ", and is estimated as " + years + " for CanRisk",
        person);
    return years;
  }
}
