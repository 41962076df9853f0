package dev.kindred.pedigree.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.reading.Coding;
import dev.kindred.fhir.reading.Diagnosis;
import dev.kindred.fhir.reading.Sex;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.terminology.Terminology;
import dev.kindred.pedigree.record.PedigreeExtensions;
import org.apache.commons.codec.digest.DigestUtils;

/** Turns the rows of a file into FamilyMemberHistory records for one patient. */
record Histories(PatientKey key, JsonNode patient) {

  /** The same for the same row and patient, so that a second import replaces the first. */
  private String id(String family, String individual) {
    return "ped-"
        + DigestUtils.sha256Hex(String.join("\n", key.text(), family, individual).getBytes(UTF_8))
            .substring(0, 32);
  }

  ObjectNode of(Individual row) {
    ObjectNode history = Json.resource("FamilyMemberHistory").put("id", id(row.family, row.id));
    link(history, PedigreeExtensions.PARENT, "NFTH", row, row.father);
    link(history, PedigreeExtensions.PARENT, "NMTH", row, row.mother);
    link(
        history,
        PedigreeExtensions.SIBLING,
        "ITWIN",
        row,
        row.identicalTwin == null ? PedigreeRows.NOBODY : row.identicalTwin.id);
    row.columns.forEach((name, value) -> column(history, name, value));
    String family = row.family.replace("%", "%25").replace("/", "%2F");
    history
        .putArray("identifier")
        .addObject()
        .put("system", PedigreeExtensions.MEMBER)
        .put("value", family + "/" + row.id);
    history.put("status", "partial").set("patient", patient.deepCopy());
    if (!row.name.isEmpty()) {
      history.put("name", row.name);
    }
    relate(history, row.proband ? "ONESELF" : "FAMMEMB");
    if (row.sex != Sex.UNKNOWN) {
      coding(history.putObject("sex"), "http://hl7.org/fhir/administrative-gender", row.sex.code());
    }
    life(history, row);
    if (row.affected) {
      history
          .withArrayProperty("condition")
          .addObject()
          .putObject("code")
          .put("text", Diagnosis.PED_PHENOTYPE);
    }
    row.cancers.forEach(
        (cancer, onset) ->
            cancer(history.withArrayProperty("condition").addObject(), cancer, onset));
    return history;
  }

  static void relate(ObjectNode history, String code) {
    coding(history.putObject("relationship"), Terminology.ROLE_CODE, code);
  }

  /** An age cannot stand beside a birth (fhs-1), nor beside "not deceased" (fhs-3). */
  private static void life(ObjectNode history, Individual row) {
    if (row.dead == null) {
      return;
    }
    if (row.yearOfBirth > 0) {
      history.put("bornDate", String.valueOf(row.yearOfBirth));
    }
    if (row.age > 0 && (row.dead || row.yearOfBirth == 0)) {
      years(history.putObject(row.dead ? "deceasedAge" : "ageAge"), row.age);
    } else {
      history.put("deceasedBoolean", row.dead);
      column(history, CanRisk.AGE, String.valueOf(row.age));
    }
  }

  private static void cancer(ObjectNode condition, Cancer cancer, int onset) {
    if (cancer == Cancer.BC2) {
      column(condition, Diagnosis.OTHER_BREAST.get(0), Diagnosis.OTHER_BREAST.get(1));
    }
    ObjectNode code = condition.putObject("code");
    coding(code, Coding.SNOMED, cancer.snomed);
    coding(code, "http://hl7.org/fhir/sid/icd-10", cancer.icd10);
    code.put("text", cancer.text);
    if (onset > 0) {
      years(condition.putObject("onsetAge"), onset);
    }
  }

  private void link(ObjectNode history, String url, String type, Individual row, String other) {
    if (!other.equals(PedigreeRows.NOBODY)) {
      ArrayNode parts =
          history.withArrayProperty("extension").addObject().put("url", url).putArray("extension");
      coding(
          parts.addObject().put("url", "type").putObject("valueCodeableConcept"),
          Terminology.ROLE_CODE,
          type);
      parts
          .addObject()
          .put("url", "reference")
          .putObject("valueReference")
          .put("reference", "FamilyMemberHistory/" + id(row.family, other));
    }
  }

  private static void column(ObjectNode owner, String name, String value) {
    ArrayNode parts =
        owner
            .withArrayProperty("extension")
            .addObject()
            .put("url", PedigreeExtensions.COLUMN)
            .putArray("extension");
    parts.addObject().put("url", "name").put("valueString", name);
    parts.addObject().put("url", "value").put("valueString", value);
  }

  private static void coding(ObjectNode concept, String system, String code) {
    concept.withArrayProperty("coding").addObject().put("system", system).put("code", code);
  }

  private static void years(ObjectNode age, int years) {
    age.put("value", years)
        .put("unit", "years")
        .put("system", "http://unitsofmeasure.org")
        .put("code", "a");
  }
}
