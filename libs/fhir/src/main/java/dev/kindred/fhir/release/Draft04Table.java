package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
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
          new MappingRow.Ordinary("List.status", Set.of("current")),
          SharedMappings.reshape(
              "Identifier",
              "type",
              "label",
              Draft04Table::label,
              Draft04Table::type,
              MappingRow.Kind.WHOLE),
          birthDate("Patient"),
          SharedMappings.reshape(
              "Patient",
              "communication",
              "communication",
              R4Table::languages,
              R4Table::communications,
              MappingRow.Kind.EACH),
          birthDate("Practitioner"),
          new MappingRow.Rename("Observation.code", "name"),
          new MappingRow.Rename("Observation.effective", "applies"),
          SharedMappings.codes(
              "Observation.status",
              Map.of("entered-in-error", "entered in error"),
              Map.of("entered in error", "entered-in-error")),
          SharedMappings.reshape(
              "OperationOutcome.issue",
              "code",
              "type",
              Draft04Table::issueType,
              Draft04Table::issueCode,
              MappingRow.Kind.WHOLE));

  private Draft04Table() {}

  private static ObjectNode label(ObjectNode part) {
    return Draft05Table.renamed(part.path("type"), "text", "label");
  }

  private static ObjectNode type(ObjectNode part) {
    return Json.object().set("type", Draft05Table.renamed(part, "label", "text"));
  }

  /** The older one may have a time of day. */
  private static MappingRow.Reshape birthDate(String path) {
    return SharedMappings.reshape(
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
        MappingRow.Kind.CODES);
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
