package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.WHOLE;
import static dev.kindred.fhir.release.SharedMappings.reshape;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MappingRow.Rename;
import dev.kindred.fhir.release.MappingRow.Reshape;
import java.util.List;

/** Draft 0.4.0 and DSTU1. */
final class Dstu1Table {
  private static final String V3 = "http://hl7.org/fhir/v3/AdministrativeGender";
  private static final String V2 = "http://hl7.org/fhir/v2/0001";

  /** A coding of DSTU1, and the later code. The first row of a code is its way down. */
  record Gender(String system, String code, String display, String later) {}

  static final List<Gender> GENDERS =
      List.of(
          new Gender(V3, "M", "Male", "male"),
          new Gender(V3, "F", "Female", "female"),
          new Gender(V3, "UN", "Undifferentiated", "other"),
          new Gender("http://hl7.org/fhir/v3/NullFlavor", "UNK", "unknown", "unknown"),
          new Gender(V2, "M", "Male", "male"),
          new Gender(V2, "F", "Female", "female"),
          new Gender(V2, "O", "Other", "other"),
          new Gender(V2, "U", "Unknown", "unknown"));

  static final List<MappingRow> ROWS =
      List.of(
          gender("RelatedPerson"),
          gender("Patient"),
          gender("Patient.contact"),
          gender("Practitioner"),
          gender("Organization.contact"),
          LooseTimes.row("Patient.birthDate", "", Release.DRAFT_0_4),
          new Rename("Address.postalCode", "zip"));

  private Dstu1Table() {}

  private static Reshape gender(String path) {
    return reshape(path, "gender", "gender", Dstu1Table::concept, Dstu1Table::code, WHOLE);
  }

  private static ObjectNode concept(ObjectNode part) {
    ObjectNode older = Json.object();
    GENDERS.stream()
        .filter(gender -> gender.later().equals(part.path("gender").asText()))
        .findFirst()
        .ifPresent(
            gender ->
                older
                    .putObject("gender")
                    .putArray("coding")
                    .addObject()
                    .put("system", gender.system())
                    .put("code", gender.code())
                    .put("display", gender.display()));
    return older;
  }

  private static ObjectNode code(ObjectNode part) {
    for (JsonNode coding : part.at("/gender/coding")) {
      for (Gender gender : GENDERS) {
        if (gender.system().equals(coding.path("system").asText(V3))
            && gender.code().equals(coding.path("code").asText())) {
          return Json.object().put("gender", gender.later());
        }
      }
    }
    return Json.object();
  }
}
