package dev.kindred.fmh.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.reading.Diagnosis;
import dev.kindred.fhir.reading.HistoryReading;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.References;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.store.ingest.IngestStep;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns one of a patient's Conditions, in any release, into a ONESELF record with that alone. */
final class ConditionEntry {
  private static final String UCUM = "http://unitsofmeasure.org";

  private static final Pattern CODE = Pattern.compile("(?i)Condition\\.code.*");
  private static final Pattern READ =
      Pattern.compile(
          "(?i)Condition\\.(code|onset|\\w*status|category|bodySite|modifierExtension).*");

  private ConditionEntry() {}

  /**
   * Null unless it is of a disease group, and empty if the patient does not have it. The record's
   * id is that of the patient's record without a label.
   */
  static @Nullable ObjectNode record(
      IngestStep step, IngestLine line, ObjectNode condition, BatchResult notes) {
    Subsetted.refuseAsUpdate(condition);
    SearchCatalog catalog = step.catalog();
    List<Diagnosis> grouped =
        HistoryReading.ofCondition(condition, catalog.vocabulary().groups()).diagnoses().stream()
            .filter(diagnosis -> !diagnosis.disease().groups().isEmpty())
            .toList();
    requireReadable(step.call().request(), condition, !grouped.isEmpty());
    if (grouped.isEmpty()) {
      return null;
    }
    Diagnosis diagnosis = grouped.stream().filter(Diagnosis::isPresent).findFirst().orElse(null);
    if (diagnosis == null) {
      notes.report(
          line.noted(
              Severity.INFORMATION,
              IssueType.INFORMATIONAL,
              "it is not taken, as " + grouped.get(0).standing().reason()));
      return Json.object();
    }

    PatientKey patient =
        PatientKey.ofReference(References.patientOf(condition), catalog.bases())
            .orElseThrow(
                () ->
                    Refusal.ofElement(
                        IssueType.REQUIRED,
                        "Condition.subject",
                        "found no patient; allowed: a reference to one"));

    ObjectNode record =
        Json.resource("FamilyMemberHistory").put("id", step.ids().of("ONESELF", patient.text()));
    ObjectNode meta = record.putObject("meta").put("source", step.source());
    SecurityLabel.highestIn(List.of(condition))
        .forEach(label -> meta.withArrayProperty("security").add(label.coding()));
    record.put("status", "partial").set("patient", patient.reference());
    record
        .putObject("relationship")
        .putArray("coding")
        .addObject()
        .put("system", "http://terminology.hl7.org/CodeSystem/v3-RoleCode")
        .put("code", "ONESELF")
        .put("display", "self");
    record.putArray("condition").add(entry(line.id(), condition, diagnosis));
    List<Issue> faults =
        Validators.of(Release.R5).validate(record).stream().filter(Issue::isError).toList();
    if (!faults.isEmpty()) {
      throw new Refusal(400, faults);
    }
    return record;
  }

  /** Only a fault in what is read counts: a diagnosis must not be lost to one in its recorder. */
  private static void requireReadable(
      FhirRequest request, ObjectNode condition, boolean isGrouped) {
    List<Issue> faults =
        Validators.of(request.release()).validate(condition).stream()
            .filter(
                issue ->
                    issue.isError()
                        && (issue.type() == IssueType.STRUCTURE || issue.type() == IssueType.VALUE))
            .filter(
                issue ->
                    (isGrouped ? READ : CODE).matcher(String.valueOf(issue.expression())).matches())
            .toList();
    if (!faults.isEmpty()) {
      throw new Refusal(400, WrongBase.advised(request, condition, faults));
    }
  }

  private static ObjectNode entry(String id, JsonNode condition, Diagnosis diagnosis) {
    ObjectNode entry = Json.object().put("id", id);
    ObjectNode code = entry.putObject("code");
    for (JsonNode coding : condition.path("code").path("coding")) {
      ObjectNode plain = only(coding, "system", "version", "code", "display");
      if (!plain.isEmpty()) {
        code.withArrayProperty("coding").add(plain);
      }
    }
    code.setAll(only(condition.path("code"), "text"));
    JsonNode status = condition.path("clinicalStatus");
    String course = status.isTextual() ? status.asText() : status.findPath("code").asText();
    if (diagnosis.course() == Diagnosis.Course.SEQUEL
        && Set.of("recurrence", "relapse").contains(course)) {
      entry
          .putObject("outcome")
          .putArray("coding")
          .addObject()
          .put("system", "http://terminology.hl7.org/CodeSystem/condition-clinical")
          .put("code", course);
    }
    onset(condition, entry);
    // A history has no body site, and reads a side from a note.
    if (condition.has("bodySite") && diagnosis.laterality() != Diagnosis.Laterality.UNKNOWN) {
      String side =
          diagnosis.laterality() == Diagnosis.Laterality.BOTH
              ? "bilateral"
              : diagnosis.laterality().name();
      entry.putArray("note").addObject().put("text", side.toLowerCase(Locale.ROOT));
    }
    return entry;
  }

  /** A history has no onsetDateTime, and its ages must be coded. */
  private static void onset(JsonNode condition, ObjectNode entry) {
    JsonNode age = condition.path(condition.has("onsetAge") ? "onsetAge" : "onsetQuantity");
    if (condition.has("onsetDateTime")) {
      entry
          .putObject("onsetPeriod")
          .<ObjectNode>set("start", condition.get("onsetDateTime"))
          .set("end", condition.get("onsetDateTime"));
    } else if (age.has("code") && age.path("system").asText().equals(UCUM)) {
      entry.set("onsetAge", only(age, "value", "comparator", "unit", "system", "code"));
    } else if (age.has("value")) {
      String unit = age.path("unit").asText(age.path("code").asText("years"));
      entry.put(
          "onsetString", age.path("comparator").asText() + age.path("value").asText() + " " + unit);
    } else {
      entry.setAll(only(condition, "onsetRange", "onsetPeriod", "onsetString"));
    }
  }

  private static ObjectNode only(JsonNode element, String... names) {
    return element instanceof ObjectNode object
        ? Json.object().<ObjectNode>setAll(object).retain(names)
        : Json.object();
  }
}
