package dev.kindred.store.access;

import dev.kindred.api.access.CallerRole;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.sql.Statement;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The versions that a caller may see and write, as conditions in SQL.
 *
 * @param patients null for all, and for the records that have none
 * @param hidden the bits of the {@link SecurityLabel}s that hide a version
 * @param self the one among several patients who is the caller, and from whom only NOPAT hides
 */
public record Reach(
    CallerRole role,
    @Nullable List<PatientKey> patients,
    int hidden,
    @Nullable PatientKey self,
    ScopeFilters filters) {
  public static final Reach ALL = new Reach(CallerRole.SYSTEM, null, 0, null, ScopeFilters.NONE);

  /** No patient's key has it. */
  private static final String SEPARATOR = "\u001f";

  /** What both reach. */
  Reach and(Reach other) {
    if (equals(other) || other.equals(ALL)) {
      return this;
    }
    return equals(ALL)
        ? other
        : new Reach(
            Collections.min(List.of(role, other.role)),
            patients == null ? other.patients : patients.stream().filter(other::includes).toList(),
            hidden | other.hidden,
            Objects.equals(self, other.self) ? self : null,
            filters);
  }

  public Reach with(ScopeFilters others) {
    return new Reach(role, patients, hidden, self, others);
  }

  /**
   * Narrowed to some patients. It refuses if one is beyond it, whose changes would be passed over.
   */
  public Reach following(List<PatientKey> named) {
    named.forEach(this::requireToFollow);
    return new Reach(role, named, hidden, self, filters);
  }

  public boolean includes(PatientKey patient) {
    return patients == null || patients.contains(patient);
  }

  /** Refuses to let it follow the changes of a family that it does not reach. */
  public void requireToFollow(PatientKey patient) {
    if (!includes(patient)) {
      throw Refusal.of(
          403, IssueType.FORBIDDEN, "This caller may follow only the families of its own patients");
    }
  }

  /** Whether it has all of another's patients, and no label hides more from it. */
  public boolean covers(Reach other) {
    return (hidden & ~other.hidden) == 0
        && (other.self == null
            || other.self.equals(self)
            || (hidden & ~CallerRole.PATIENT.hidden()) == 0)
        && (patients == null
            || (other.patients != null && Set.copyOf(patients).containsAll(other.patients)));
  }

  /** Whether it is told that a label withholds records from it. */
  public boolean learnsOfWithheld() {
    return role == CallerRole.STAFF && hidden != 0;
  }

  /** Under whom the audit trail files a request that names nobody. */
  public @Nullable String onlyPatient() {
    return patients != null && patients.size() == 1 ? patients.get(0).text() : null;
  }

  public String @Nullable [] patientArray() {
    return patients == null ? null : patients.stream().map(PatientKey::text).toArray(String[]::new);
  }

  /** The patients in one text, as {@code patient_keys} in SQL reads it. */
  public @Nullable String patientText() {
    String[] keys = patientArray();
    return keys == null ? null : String.join(SEPARATOR, keys);
  }

  public static @Nullable List<PatientKey> patientsIn(@Nullable String text) {
    return text == null
        ? null
        : Arrays.stream(text.split(SEPARATOR, -1))
            .filter(key -> !key.isEmpty())
            .map(PatientKey::new)
            .toList();
  }

  static boolean canHold(PatientKey patient) {
    return !patient.text().contains(SEPARATOR);
  }

  public @Nullable String selfText() {
    return self == null ? null : self.text();
  }

  public int hiddenOf(@Nullable String patient) {
    return self != null && self.text().equals(patient) ? CallerRole.PATIENT.hidden() : hidden;
  }

  /** Further conditions on the patient of a row that is found by its id. */
  public String onPatient(Statement statement) {
    // "is true" keeps the planner from the index on patients.
    return patients == null
        ? ""
        : " and (patient = any(" + statement.bind(patientArray()) + "::text[])) is true";
  }

  /** Further conditions on the labels of a row of {@code resource} or {@code resource_version}. */
  public String onLabels(Statement statement) {
    return hidden == 0 ? "" : " and labels & " + hiddenBits(statement) + " = 0";
  }

  /** The bits that hide a row with the column {@code patient}. */
  public String hiddenBits(Statement statement) {
    // A literal lets the planner use the statistics on labels. It is no client's value.
    return self == null
        ? Integer.toString(hidden)
        : "hidden_bits(" + hidden + ", " + statement.bind(self.text()) + ", patient)";
  }

  /** Further conditions on the content of a row of {@code resource}. */
  public String onContent(Statement statement, StoredType type) {
    String filter = filters.toRead(type);
    return filter == null ? "" : " and fits(" + statement.bind(filter) + ", vals, id, patient)";
  }
}
