package dev.kindred.pedigree.exchange;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.pedigree.record.Sex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the family of one proband from a PED file. */
final class PedReader {
  static final String AFFECTED = "Affected (PED phenotype)";

  private static final List<String> COLUMNS =
      List.of("family", "individual", "father", "mother", "sex", "phenotype");
  private static final List<Pattern> HEADINGS =
      Stream.of(
              "f|fam|family|ped|pedigree|kindred",
              "|i|ind|indiv|individual|sample|person|subject|name",
              "p|pat|paternal|fa|fat|fath|father|dad",
              "m|mat|maternal|mo|mot|moth|mother|mom|mum",
              "sex|gender",
              "pheno.*|aff.*|status|disease|trait")
          .map(names -> Pattern.compile("(?:" + names + ")(?:id)?"))
          .toList();
  private static final Set<String> MISSING = Set.of("0", ".", "-9", "NA");
  private static final Set<String> NO_SEX =
      Set.of("0", ".", "-9", "-1", "3", "na", "n/a", "u", "unknown", "other");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?\\d{1,15}(?:\\.\\d{1,15})?(?:[eE][-+]?\\d{1,3})?");
  private static final int MAX_LISTED = 200;

  private final FileFaults faults = new FileFaults();
  private final ExportLosses losses;
  private List<Integer> positions = List.of(0, 1, 2, 3, 4, 5);
  private int width = COLUMNS.size();

  private PedReader(ExportLosses losses) {
    this.losses = losses;
  }

  static List<Individual> read(
      List<FileLine> lines, @Nullable String proband, ExportLosses losses) {
    PedReader reader = new PedReader(losses);
    List<Individual> all = new ArrayList<>();
    for (FileLine line : lines) {
      List<String> cells =
          new FileLine(line.number(), line.text().replaceFirst("^\\s*#+\\s*", ""))
              .cells(reader.width);
      if (!reader.readsHeader(cells) && !line.whole().startsWith("#")) {
        reader.row(line, cells).ifPresent(all::add);
      }
    }
    reader.faults.refuseIfAny();
    if (all.isEmpty()) {
      throw Refusal.of(
          400, IssueType.REQUIRED, "Found no people in the file; allowed: a PED or a CanRisk file");
    }
    Individual chosen = choose(all, proband);
    chosen.proband = true;
    all.stream()
        .filter(row -> !row.family.equals(chosen.family))
        .forEach(
            row ->
                losses.add("Other families in the file are not imported", Issue.quote(row.family)));
    return all.stream().filter(row -> row.family.equals(chosen.family)).toList();
  }

  /** A header that names the columns may give them in any order. */
  private boolean readsHeader(List<String> cells) {
    if (cells.stream().limit(COLUMNS.size()).anyMatch(cell -> NUMBER.matcher(cell).matches())) {
      return false;
    }
    List<String> names =
        cells.stream().map(cell -> cell.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "")).toList();
    List<Integer> found = new ArrayList<>();
    for (Pattern heading : HEADINGS) {
      found.add(
          IntStream.range(0, names.size())
              .filter(
                  i ->
                      !found.contains(i)
                          && !names.get(i).isEmpty()
                          && heading.matcher(names.get(i)).matches())
              .findFirst()
              .orElse(-1));
    }
    if (found.get(4) < 0 || cells.size() < COLUMNS.size() - 1) {
      return false;
    }
    if (!found.subList(0, 5).contains(-1)) {
      positions =
          found.get(5) < 0 && cells.size() > 5 && !found.contains(5)
              ? Stream.concat(found.stream().limit(5), Stream.of(5)).toList()
              : found;
      width = Collections.max(positions) + 1;
      return true;
    }
    // Unknown names are taken for the usual ones only if the known ones are in their usual places.
    return IntStream.range(0, found.size()).allMatch(i -> found.get(i) < 0 || found.get(i) == i);
  }

  private Optional<Individual> row(FileLine line, List<String> cells) {
    if (cells.size() < width) {
      faults.add(
          line.number(),
          "columns: found %s in %s; allowed: at least %s (%s), or a first line such as ##CanRisk 3.0"
              .formatted(
                  cells.size(), Issue.quote(line.text()), width, String.join(", ", COLUMNS)));
      return Optional.empty();
    }
    List<String> values = positions.stream().map(at -> at < 0 ? "0" : cells.get(at)).toList();
    for (int i = 0; i < 4; i++) {
      String id = values.get(i);
      if (!PedWriter.ID.matcher(id.replace(' ', '_')).matches()
          || (i == 1 && MISSING.contains(id))) {
        faults.add(
            line.number(),
            COLUMNS.get(i),
            id,
            "an id of 1 to 100 characters"
                + (i == 1 ? " other than 0, -9, NA and a dot" : i > 1 ? ", or 0" : ""));
      }
    }
    if (values.stream().anyMatch(value -> value.startsWith("\""))) {
      faults.add(line.number(), "quotes", line.text(), "no separator or line break inside quotes");
    }
    Individual row = new Individual(line.number(), values.get(0), values.get(1));
    row.father = MISSING.contains(values.get(2)) ? PedigreeRows.NOBODY : values.get(2);
    row.mother = MISSING.contains(values.get(3)) ? PedigreeRows.NOBODY : values.get(3);
    String sex = values.get(4).toLowerCase(Locale.ROOT).replaceFirst("\\.0+$", "");
    row.sex = sex.equals("1") ? Sex.MALE : sex.equals("2") ? Sex.FEMALE : Sex.ofCode(sex);
    if (!row.sex.isBinary() && !NO_SEX.contains(sex)) {
      faults.add(line.number(), "sex", values.get(4), "1 or M, 2 or F, 0 for unknown");
    }
    phenotype(row, values.get(5));
    if (cells.size() > COLUMNS.size()) {
      losses.add(
          "Columns after the sixth, such as genotypes, are not imported", "line " + line.number());
    }
    return Optional.of(row);
  }

  private void phenotype(Individual row, String cell) {
    String value =
        switch (cell.toLowerCase(Locale.ROOT)) {
          case "2.0", "affected" -> Affection.AFFECTED;
          case "1.0", "unaffected" -> Affection.UNAFFECTED;
          case "-9.0" -> "-9";
          case "0.0", "unknown", "na", ".", "x" -> "0";
          default -> cell;
        };
    row.affected = value.equals(Affection.AFFECTED);
    if (!NUMBER.matcher(value).matches()) {
      faults.add(
          row.line,
          "phenotype",
          cell,
          "2 for affected, 1 for unaffected, 0 or -9 for unknown, or a measurement");
    } else if (!row.affected) {
      row.columns.put(Affection.COLUMN, value);
    }
  }

  private static Individual choose(List<Individual> all, @Nullable String proband) {
    List<Individual> named =
        all.stream()
            .filter(row -> row.id.equals(proband) || (row.family + "/" + row.id).equals(proband))
            .toList();
    if (!named.isEmpty()
        && named.stream().allMatch(row -> row.family.equals(named.get(0).family))) {
      return named.get(0);
    }
    boolean several = all.stream().anyMatch(row -> !row.family.equals(all.get(0).family));
    List<Individual> choices = named.isEmpty() ? all : named;
    String ids =
        Issue.firstOf(
            choices.stream().map(row -> several ? row.family + "/" + row.id : row.id).toList(),
            MAX_LISTED);
    throw proband == null
        ? Refusal.ofParameter(
            IssueType.REQUIRED,
            "proband",
            "a PED file does not say who the patient is; allowed: " + ids)
        : Refusal.invalid("proband", proband, ids);
  }
}
