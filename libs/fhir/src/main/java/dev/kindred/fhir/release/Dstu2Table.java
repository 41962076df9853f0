package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.CODES;
import static dev.kindred.fhir.release.MappingRow.Kind.SPELLING;
import static dev.kindred.fhir.release.MappingRow.Kind.WHOLE;
import static dev.kindred.fhir.release.MappingRow.Side.OLDER;
import static dev.kindred.fhir.release.SharedMappings.codes;
import static dev.kindred.fhir.release.SharedMappings.noteAsText;
import static dev.kindred.fhir.release.SharedMappings.reshape;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.narrative.Xhtml;
import dev.kindred.fhir.release.MappingRow.Default;
import dev.kindred.fhir.release.MappingRow.Ordinary;
import dev.kindred.fhir.release.MappingRow.Rename;
import dev.kindred.fhir.release.MappingRow.Reshape;
import dev.kindred.fhir.release.MappingRow.SameType;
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
      Map.ofEntries(
          Map.entry("a yr yrs year years", "a"),
          Map.entry("mo month months", "mo"),
          Map.entry("wk week weeks", "wk"),
          Map.entry("d day days", "d"));

  static final List<MappingRow> ROWS =
      List.of(
          age(FMH, "age"),
          age(FMH, "deceased"),
          age(FMH + ".condition", "onset"),
          new Ordinary(FMH + ".estimatedAge", Set.of("false")),
          new Rename("Patient.generalPractitioner", "careProvider"),
          codes(
              "Patient.link.type",
              Map.of("replaced-by", "replace", "replaces", "seealso"),
              Map.of("replace", "replaced-by")),
          new Default(OLDER, "Patient.communication.language", R4Table.UNDETERMINED),
          noteAsText("List.note", "note"),
          new Rename("Observation.context", "encounter"),
          new Rename("Observation.comment", "comments"),
          new Rename("Observation.referenceRange.type", "meaning"),
          codes("Observation.status", Map.of("corrected", "amended"), Map.of()),
          reshape(
              "Coding", "system code", "system code", part -> part, MovedCodes::fromDstu2, CODES),
          reshape(
              "HumanName", "family", "family", Dstu2Table::familyParts, Dstu2Table::family, WHOLE),
          codes("ContactPoint.system", Map.of("sms", "other", "url", "other"), Map.of()),
          reshape("Narrative", "div", "div", part -> part, Dstu2Table::withNamespace, SPELLING),
          new SameType("Duration", "Quantity"),
          new Rename("Timing.repeat.durationUnit", "durationUnits"),
          new Rename("Timing.repeat.periodUnit", "periodUnits"),
          reshape(
              "OperationOutcome.issue",
              "expression location",
              "location",
              Dstu2Table::location,
              part -> part,
              WHOLE),
          new Default(OLDER, "Parameters.parameter.valueString", ElementValue.MISSING));

  private Dstu2Table() {}

  private static Reshape age(String path, String name) {
    String age = name + "Age";
    String quantity = name + "Quantity";
    return reshape(
        path,
        name,
        name,
        part -> part.has(age) ? Json.object().set(quantity, part.get(age)) : part,
        part -> part.has(quantity) ? Json.object().set(age, coded(part.get(quantity))) : part,
        WHOLE);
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
    boolean hasOwn = part.has("location") || part.has("_location");
    return Fragments.renamed(part, hasOwn ? "location" : "expression", "location");
  }
}
