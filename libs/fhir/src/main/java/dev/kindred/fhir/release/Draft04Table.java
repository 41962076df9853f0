package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.CODES;
import static dev.kindred.fhir.release.MappingRow.Kind.EACH;
import static dev.kindred.fhir.release.MappingRow.Kind.WHOLE;
import static dev.kindred.fhir.release.SharedMappings.codes;
import static dev.kindred.fhir.release.SharedMappings.reshape;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MappingRow.Ordinary;
import dev.kindred.fhir.release.MappingRow.Rename;
import dev.kindred.fhir.release.MappingRow.Reshape;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Drafts 0.5.0 and 0.4.0. A FamilyMemberHistory of the older one is one relation of a
 * FamilyHistory.
 */
final class Draft04Table {
  private static final int DATE_LENGTH = "2015-01-31".length();

  static final List<MappingRow> ROWS =
      List.of(
          new Ordinary("List.status", Set.of("current")),
          reshape("Identifier", "type", "label", Draft04Table::label, Draft04Table::type, WHOLE),
          birthDate("Patient"),
          reshape(
              "Patient",
              "communication",
              "communication",
              R4Table::languages,
              R4Table::communications,
              EACH),
          birthDate("Practitioner"),
          new Rename("Observation.code", "name"),
          new Rename("Observation.effective", "applies"),
          codes(
              "Observation.status",
              Map.of("entered-in-error", "entered in error"),
              Map.of("entered in error", "entered-in-error")),
          reshape(
              "OperationOutcome.issue",
              "code",
              "type",
              Draft04Table::issueType,
              Draft04Table::issueCode,
              WHOLE));

  private Draft04Table() {}

  private static ObjectNode label(ObjectNode part) {
    return Fragments.renamed(part.path("type"), "text", "label");
  }

  private static ObjectNode type(ObjectNode part) {
    return Json.object().set("type", Fragments.renamed(part, "label", "text"));
  }

  /** The older one may have a time of day. */
  private static Reshape birthDate(String path) {
    return reshape(
        path,
        "birthDate",
        "birthDate",
        part -> part,
        part -> {
          String moment = part.path("birthDate").asText();
          return moment.length() > DATE_LENGTH
              ? Json.object().put("birthDate", moment.substring(0, DATE_LENGTH))
              : part;
        },
        CODES);
  }

  private static ObjectNode issueType(ObjectNode part) {
    ObjectNode older = Json.object();
    Fragments.setOrRemove(older, "type", part.at("/code/coding/0"));
    return older;
  }

  private static ObjectNode issueCode(ObjectNode part) {
    ObjectNode newer = Json.object();
    if (part.has("type")) {
      newer.putObject("code").putArray("coding").add(part.get("type"));
    }
    return newer;
  }
}
