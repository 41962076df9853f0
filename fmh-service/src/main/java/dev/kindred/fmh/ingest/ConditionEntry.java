package dev.kindred.fmh.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.ingest.SourceIds;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.reading.Diagnosis;
import dev.kindred.fhir.reading.HistoryReading;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.store.ingest.IngestStep;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns one of a patient's Conditions, in any release, into a ONESELF record with that alone. */
final class ConditionEntry {
  private static final String UCUM = "http://unitsofmeasure.org";

  private ConditionEntry() {}

  /**
   * Null unless the patient has it, and it is of a disease group. A Condition with a label that
   * hides it goes to a record of its own, so that it neither shows nor hides the others.
   */
  static @Nullable ObjectNode record(
      IngestStep step, IngestLine line, ObjectNode condition, BatchResult notes) {
    SearchCatalog catalog = step.catalog();
    List<Diagnosis> grouped =
        HistoryReading.ofCondition(condition, catalog.vocabulary().groups()).diagnoses().stream()
            .filter(diagnosis -> !diagnosis.disease().groups().isEmpty())
            .toList();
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
      return null;
    }
    JsonNode subject = condition.path(condition.has("subject") ? "subject" : "patient");
    PatientKey patient =
        PatientKey.ofReference(subject, catalog.bases())
            .orElseThrow(
                () ->
                    Refusal.ofElement(
                        IssueType.REQUIRED,
                        "Condition.subject",
                        "found no patient; allowed: a reference to one"));
    List<SecurityLabel> labels =
        SecurityLabel.highestIn(List.of(condition)).stream()
            .filter(label -> label.bits() != 0)
            .toList();
    String labelled =
        labels.stream().map(label -> " " + label.name()).collect(Collectors.joining());

    ObjectNode record =
        Json.resource("FamilyMemberHistory")
            .put(
                "id",
                new SourceIds(step.source(), catalog.bases())
                    .of("ONESELF", patient.text() + labelled));
    ObjectNode meta = record.putObject("meta").put("source", step.source());
    labels.forEach(label -> meta.withArrayProperty("security").add(label.coding()));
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
