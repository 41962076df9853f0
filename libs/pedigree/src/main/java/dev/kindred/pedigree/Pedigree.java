package dev.kindred.pedigree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.reading.DiseaseGroups;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.pedigree.exchange.MergeReport;
import dev.kindred.pedigree.family.Family;
import dev.kindred.pedigree.record.FamilyRecords;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A patient's biological family, built from R5 records. Bad input is thrown as a {@link Refusal}. A
 * large family takes too long for an event loop.
 */
public final class Pedigree {
  public static final List<String> FORMATS =
      Stream.of(PedigreeFormat.values()).map(PedigreeFormat::code).toList();
  public static final int MAX_RECORDS = FamilyRecords.MAX_RECORDS;

  /**
   * How to render.
   *
   * @param anonymous leaves out names, dates and the ids of records
   * @param condition what counts as affected in PED's one column: a disease group, {@code
   *     system|code}, a code or a text; null for any diagnosis
   */
  public record Options(
      boolean anonymous, @Nullable String condition, Instant now, Marking marking) {
    public LocalDate today() {
      return LocalDate.ofInstant(now, ZoneOffset.UTC);
    }
  }

  private final FamilyRecords records;

  private Pedigree(FamilyRecords records) {
    this.records = records;
  }

  /** From one patient's FamilyMemberHistory records and Lists, and the Patient if there is one. */
  public static Pedigree of(
      PatientKey patient,
      List<? extends JsonNode> resources,
      LocalBases bases,
      DiseaseGroups groups) {
    return new Pedigree(FamilyRecords.ofStored(patient, resources, bases, groups));
  }

  /**
   * From a posted Bundle, List or FamilyMemberHistory, which need not be valid.
   *
   * @param patient a reference, needed only if the records are of several patients
   */
  public static Pedigree ofPosted(
      JsonNode body, @Nullable String patient, LocalBases bases, DiseaseGroups groups) {
    return new Pedigree(FamilyRecords.ofPosted(body, patient, bases, groups));
  }

  /** For a reader who must not learn of hidden records, which are absent like any that are gone. */
  public Pedigree silentOnAbsentRecords() {
    return new Pedigree(records.withoutAbsent());
  }

  /** What whoever merged two families should check; {@code moved} are the keys of one's records. */
  public List<Issue> afterMerge(Set<String> moved, LocalDate today) {
    return MergeReport.of(Family.of(records, today), moved);
  }

  public Rendering render(String format, Options options) {
    if (!FORMATS.contains(format)) {
      throw Refusal.invalid("format", format, String.join(", ", FORMATS));
    }
    return PedigreeFormat.valueOf(format.toUpperCase(Locale.ROOT))
        .write(Family.of(records, options.today()), options);
  }
}
