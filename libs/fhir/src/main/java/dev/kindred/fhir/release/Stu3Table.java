package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.CODES;
import static dev.kindred.fhir.release.MappingRow.Kind.EACH;
import static dev.kindred.fhir.release.MappingRow.Kind.WHOLE;
import static dev.kindred.fhir.release.MappingRow.Side.NEWER;
import static dev.kindred.fhir.release.MappingRow.Side.OLDER;
import static dev.kindred.fhir.release.SharedMappings.codes;
import static dev.kindred.fhir.release.SharedMappings.noteAsText;
import static dev.kindred.fhir.release.SharedMappings.reshape;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MappingRow.Default;
import dev.kindred.fhir.release.MappingRow.Ordinary;
import dev.kindred.fhir.release.MappingRow.Rename;
import dev.kindred.fhir.release.MappingRow.Site;
import dev.kindred.fhir.release.MappingRow.Yield;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** R4 and STU3. */
final class Stu3Table {
  private static final String FMH = "FamilyMemberHistory";
  private static final String GENDERS = "http://hl7.org/fhir/administrative-gender";
  private static final String CURRENCIES = "urn:iso:std:iso:4217";
  private static final Map<String, String> GENDER_NAMES =
      Map.of("male", "Male", "female", "Female", "other", "Other", "unknown", "Unknown");

  static final List<MappingRow> ROWS =
      List.of(
          reshape(FMH, "status", "status notDone", part -> part, Stu3Table::status, CODES),
          new Ordinary(FMH + ".notDone", Set.of("false")),
          new Rename(FMH + ".dataAbsentReason", "notDoneReason"),
          new Yield(
              OLDER,
              FMH + ".notDoneReason",
              "fhs-3",
              site -> !site.owner().path("notDone").asBoolean()),
          reshape(FMH, "sex", "gender", Stu3Table::gender, Stu3Table::sex, WHOLE),
          reshape(
              FMH,
              "instantiatesCanonical",
              "definition",
              Stu3Table::definitions,
              Stu3Table::canonicals,
              EACH),
          new Yield(NEWER, "List.entry.date", "lst-3", R4Table::barsEntryDates),
          new Rename("Observation.encounter", "context"),
          noteAsText("Observation.note", "comment"),
          reshape(
              "Observation",
              "hasMember derivedFrom",
              "related",
              Stu3Table::related,
              Stu3Table::members,
              EACH),
          new Rename("Binary.data", "content"),
          new Yield(OLDER, "DomainResource.text", "dom-1", Site::isContained),
          new Yield(NEWER, "Meta.security", "dom-5", Site::isContained),
          reshape("Coding", "system", "system", MovedCodes::toStu3, MovedCodes::fromStu3, CODES),
          reshape("Money", "currency", "code system", Stu3Table::unit, Stu3Table::currency, WHOLE),
          new Rename("Signature.sigFormat", "contentType"),
          new Rename("Signature.data", "blob"),
          new Rename("TriggerDefinition.name", "eventName"),
          new Rename("TriggerDefinition.timing", "eventTiming"),
          new Rename("TriggerDefinition.data", "eventData"),
          codes(
              "OperationOutcome.issue.code",
              Map.of("deleted", "not-found", "multiple-matches", "processing"),
              Map.of()),
          new Default(OLDER, "Parameters.parameter.valueString", ElementValue.MISSING));

  private Stu3Table() {}

  /** A history that was not taken tells nothing of the relative's health. */
  private static ObjectNode status(ObjectNode part) {
    return part.path("notDone").asBoolean()
            && !part.path("status").asText().equals("entered-in-error")
        ? Json.object().put("status", "health-unknown")
        : Fragments.only(part, "status");
  }

  private static ObjectNode gender(ObjectNode part) {
    for (JsonNode coding : part.path("sex").path("coding")) {
      if (coding.path("system").asText().equals(GENDERS) && coding.has("code")) {
        return Json.object().set("gender", coding.get("code"));
      }
    }
    return Json.object();
  }

  private static ObjectNode sex(ObjectNode part) {
    String code = part.path("gender").asText();
    ObjectNode newer = Json.object();
    if (GENDER_NAMES.containsKey(code)) {
      newer
          .putObject("sex")
          .putArray("coding")
          .addObject()
          .put("system", GENDERS)
          .put("code", code)
          .put("display", GENDER_NAMES.get(code));
    }
    return newer;
  }

  private static ObjectNode definitions(ObjectNode part) {
    ObjectNode older = Json.object();
    for (JsonNode canonical : part.path("instantiatesCanonical")) {
      if (canonical.isTextual()) {
        Fragments.add(older, "definition", Json.object().set("reference", canonical));
      }
    }
    return older;
  }

  private static ObjectNode canonicals(ObjectNode part) {
    ObjectNode newer = Json.object();
    for (JsonNode definition : part.path("definition")) {
      Fragments.add(newer, "instantiatesCanonical", definition.path("reference"));
    }
    return newer;
  }

  private static ObjectNode related(ObjectNode part) {
    ObjectNode older = Json.object();
    for (JsonNode target : part.path("hasMember")) {
      Fragments.add(
          older, "related", Json.object().put("type", "has-member").set("target", target));
    }
    for (JsonNode target : part.path("derivedFrom")) {
      Fragments.add(
          older, "related", Json.object().put("type", "derived-from").set("target", target));
    }
    return older;
  }

  private static ObjectNode members(ObjectNode part) {
    ObjectNode newer = Json.object();
    for (JsonNode related : part.path("related")) {
      switch (related.has("modifierExtension") ? "" : related.path("type").asText()) {
        case "has-member" -> Fragments.add(newer, "hasMember", related.path("target"));
        case "derived-from" -> Fragments.add(newer, "derivedFrom", related.path("target"));
        default -> {}
      }
    }
    return newer;
  }

  private static ObjectNode unit(ObjectNode part) {
    return part.has("currency")
        ? Json.object().put("system", CURRENCIES).set("code", part.get("currency"))
        : Json.object();
  }

  private static ObjectNode currency(ObjectNode part) {
    return part.has("code") && part.path("system").asText().equals(CURRENCIES)
        ? Json.object().set("currency", part.get("code"))
        : Json.object();
  }
}
