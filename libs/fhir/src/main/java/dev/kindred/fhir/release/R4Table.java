package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.Map;

/** R5 and R4, or R4B, which has the same elements as R4 in all the types that are converted. */
final class R4Table {
  private static final String FMH = "FamilyMemberHistory";
  static final JsonNode UNDETERMINED = Fragments.concept("urn:ietf:bcp:47", "und");

  static final List<MappingRow> ROWS =
      List.of(
          SharedMappings.reshape(
              FMH,
              "reason",
              "reasonCode reasonReference",
              R4Table::splitReasons,
              R4Table::joinReasons,
              MappingRow.Kind.EACH),
          // Of "62 and alive" the age says more; of the dead, that they died.
          new MappingRow.Yield(
              MappingRow.Side.NEWER,
              FMH + ".deceased",
              "fhs-3",
              site -> site.hasChoice("age") && isAlive(site)),
          new MappingRow.Yield(
              MappingRow.Side.NEWER, FMH + ".age", "fhs-3", site -> site.hasChoice("deceased")),
          new MappingRow.Yield(
              MappingRow.Side.NEWER,
              FMH + ".estimatedAge",
              "fhs-2",
              site -> !site.hasChoice("age")),
          new MappingRow.Yield(
              MappingRow.Side.OLDER,
              "List.entry.deleted",
              "lst-2",
              site -> !hasMode(site, "changes")),
          new MappingRow.Yield(
              MappingRow.Side.OLDER, "List.entry.date", "lst-3", R4Table::barsEntryDates),
          new MappingRow.Default(
              MappingRow.Side.NEWER, "Patient.communication.language", UNDETERMINED),
          new MappingRow.Default(
              MappingRow.Side.NEWER, "RelatedPerson.communication.language", UNDETERMINED),
          SharedMappings.reshape(
              "Practitioner",
              "communication",
              "communication",
              R4Table::languages,
              R4Table::communications,
              MappingRow.Kind.EACH),
          SharedMappings.reshape(
              "Organization",
              "contact",
              "contact telecom address",
              OrganizationContacts::split,
              OrganizationContacts::join,
              MappingRow.Kind.EACH),
          SharedMappings.reshape(
              "SampledData",
              "interval intervalUnit",
              "period",
              R4Table::period,
              R4Table::interval,
              MappingRow.Kind.WHOLE),
          SharedMappings.codes(
              "Bundle.type", Map.of("subscription-notification", "history"), Map.of()),
          SharedMappings.codes(
              "OperationOutcome.issue.severity", Map.of("success", "information"), Map.of()),
          SharedMappings.codes(
              "OperationOutcome.issue.code",
              Map.of("success", "informational", "limited-filter", "processing"),
              Map.of()),
          new MappingRow.Default(
              MappingRow.Side.NEWER, "Parameters.parameter.valueString", ElementValue.MISSING),
          new MappingRow.Default(
              MappingRow.Side.OLDER, "Parameters.parameter.valueString", ElementValue.MISSING));

  private R4Table() {}

  private static boolean isAlive(MappingRow.Site site) {
    return !site.owner().path("deceasedBoolean").asBoolean(true);
  }

  /** The releases before and after R4 allow them, so a record on its way there keeps them. */
  static boolean barsEntryDates(MappingRow.Site site) {
    return site.isLastStep() && !hasMode(site, "working");
  }

  private static boolean hasMode(MappingRow.Site site, String mode) {
    return site.resource().path("mode").asText().equals(mode);
  }

  private static ObjectNode splitReasons(ObjectNode part) {
    ObjectNode older = Json.object();
    for (JsonNode reason : part.path("reason")) {
      Fragments.add(older, "reasonCode", reason.path("concept"));
      Fragments.add(older, "reasonReference", reason.path("reference"));
    }
    return older;
  }

  private static ObjectNode joinReasons(ObjectNode part) {
    ObjectNode newer = Json.object();
    for (JsonNode code : part.path("reasonCode")) {
      Fragments.add(newer, "reason", Json.object().set("concept", code));
    }
    for (JsonNode reference : part.path("reasonReference")) {
      Fragments.add(newer, "reason", Json.object().set("reference", reference));
    }
    return newer;
  }

  static ObjectNode languages(ObjectNode part) {
    ObjectNode older = Json.object();
    for (JsonNode communication : part.path("communication")) {
      if (!communication.has("modifierExtension")) {
        Fragments.add(older, "communication", communication.path("language"));
      }
    }
    return older;
  }

  static ObjectNode communications(ObjectNode part) {
    ObjectNode newer = Json.object();
    for (JsonNode language : part.path("communication")) {
      Fragments.add(newer, "communication", Json.object().set("language", language));
    }
    return newer;
  }

  /** R4's period is always in milliseconds. */
  private static ObjectNode period(ObjectNode part) {
    return part.path("intervalUnit").asText().equals("ms") && part.has("interval")
        ? Json.object().set("period", part.get("interval"))
        : Json.object();
  }

  private static ObjectNode interval(ObjectNode part) {
    return part.has("period")
        ? Json.object().put("intervalUnit", "ms").set("interval", part.get("period"))
        : Json.object();
  }
}
