package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.narrative.Xhtml;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** STU3 and DSTU2. */
final class Dstu2Table {
  private static final String FMH = "FamilyMemberHistory";
  private static final String UCUM = "http://unitsofmeasure.org";

  /** The units of an age as people and UCUM write them. */
  private static final Map<String, String> AGE_UNITS =
      Map.of(
          "a yr yrs year years",
          "a",
          "mo month months",
          "mo",
          "wk week weeks",
          "wk",
          "d day days",
          "d");

  static final List<MappingRow> ROWS =
      List.of(
          age(FMH, "age"),
          age(FMH, "deceased"),
          age(FMH + ".condition", "onset"),
          new MappingRow.Ordinary(FMH + ".estimatedAge", Set.of("false")),
          new MappingRow.Rename("Patient.generalPractitioner", "careProvider"),
          SharedMappings.codes(
              "Patient.link.type",
              Map.of("replaced-by", "replace", "replaces", "seealso"),
              Map.of("replace", "replaced-by")),
          new MappingRow.Default(
              MappingRow.Side.OLDER, "Patient.communication.language", R4Table.UNDETERMINED),
          SharedMappings.noteAsText("List.note", "note"),
          new MappingRow.Rename("Observation.context", "encounter"),
          new MappingRow.Rename("Observation.comment", "comments"),
          new MappingRow.Rename("Observation.referenceRange.type", "meaning"),
          SharedMappings.codes("Observation.status", Map.of("corrected", "amended"), Map.of()),
          SharedMappings.reshape(
              "Coding",
              "system code",
              "system code",
              part -> part,
              MovedCodes::fromDstu2,
              MappingRow.Kind.CODES),
          SharedMappings.reshape(
              "HumanName",
              "family",
              "family",
              Dstu2Table::familyParts,
              Dstu2Table::family,
              MappingRow.Kind.WHOLE),
          SharedMappings.codes(
              "ContactPoint.system", Map.of("sms", "other", "url", "other"), Map.of()),
          SharedMappings.reshape(
              "Narrative",
              "div",
              "div",
              part -> part,
              Dstu2Table::withNamespace,
              MappingRow.Kind.SPELLING),
          new MappingRow.SameType("Duration", "Quantity"),
          new MappingRow.Rename("Timing.repeat.durationUnit", "durationUnits"),
          new MappingRow.Rename("Timing.repeat.periodUnit", "periodUnits"),
          SharedMappings.reshape(
              "OperationOutcome.issue",
              "expression location",
              "location",
              Dstu2Table::location,
              part -> part,
              MappingRow.Kind.WHOLE),
          new MappingRow.Default(
              MappingRow.Side.OLDER, "Parameters.parameter.valueString", ElementValue.MISSING));

  private Dstu2Table() {}

  private static MappingRow.Reshape age(String path, String name) {
    String age = name + "Age";
    String quantity = name + "Quantity";
    return SharedMappings.reshape(
        path,
        name,
        name,
        part -> part.has(age) ? Json.object().set(quantity, part.get(age)) : part,
        part -> part.has(quantity) ? Json.object().set(age, coded(part.get(quantity))) : part,
        MappingRow.Kind.WHOLE);
  }

  /** An Age needs a code (age-1), which a plain unit gives beyond doubt. */
  private static JsonNode coded(JsonNode quantity) {
    if (quantity.has("code") || !quantity.path("system").asText(UCUM).equals(UCUM)) {
      return quantity;
    }
    String unit = quantity.path("unit").asText();
    return AGE_UNITS.entrySet().stream()
        .filter(units -> List.of(units.getKey().split(" ")).contains(unit))
        .<JsonNode>map(
            units -> Fragments.copy(quantity).put("system", UCUM).put("code", units.getValue()))
        .findFirst()
        .orElse(quantity);
  }

  private static ObjectNode familyParts(ObjectNode part) {
    ObjectNode older = Json.object();
    older.putArray("family").add(part.get("family"));
    if (part.has("_family")) {
      older.putArray("_family").add(part.get("_family"));
    }
    return older;
  }

  private static ObjectNode family(ObjectNode part) {
    ObjectNode newer = Json.object();
    String joined =
        part.path("family")
            .valueStream()
            .filter(JsonNode::isTextual)
            .map(JsonNode::asText)
            .collect(Collectors.joining(" "));
    if (!joined.isEmpty()) {
      newer.put("family", joined);
    }
    if (part.path("_family").size() == 1) {
      Fragments.setOrRemove(newer, "_family", part.path("_family").path(0));
    }
    return newer;
  }

  /** DSTU2's JSON left the namespace out. */
  private static ObjectNode withNamespace(ObjectNode part) {
    return Json.object().put("div", Xhtml.withNamespace(part.path("div").asText()));
  }

  private static ObjectNode location(ObjectNode part) {
    ObjectNode older = Json.object();
    boolean hasOwn = part.has("location") || part.has("_location");
    Fragments.transfer(part, hasOwn ? "location" : "expression", older, "location");
    return older;
  }
}
