package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.EACH;
import static dev.kindred.fhir.release.MappingRow.Kind.WHOLE;
import static dev.kindred.fhir.release.MappingRow.Side.NEWER;
import static dev.kindred.fhir.release.MappingRow.Side.OLDER;
import static dev.kindred.fhir.release.SharedMappings.codes;
import static dev.kindred.fhir.release.SharedMappings.reshape;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MappingRow.Default;
import dev.kindred.fhir.release.MappingRow.Site;
import dev.kindred.fhir.release.MappingRow.Yield;
import java.util.List;
import java.util.Map;

/** R5 and R4, or R4B, which has the same elements as R4 in all the types that are converted. */
final class R4Table {
  private static final String FMH = "FamilyMemberHistory";
  static final JsonNode UNDETERMINED = Fragments.concept("urn:ietf:bcp:47", "und");

  static final List<MappingRow> ROWS =
      List.of(
          reshape(
              FMH,
              "reason",
              "reasonCode reasonReference",
              R4Table::splitReasons,
              R4Table::joinReasons,
              EACH),
          // Of "62 and alive" the age says more; of the dead, that they died.
          new Yield(
              NEWER, FMH + ".deceased", "fhs-3", site -> site.hasChoice("age") && isAlive(site)),
          new Yield(NEWER, FMH + ".age", "fhs-3", site -> site.hasChoice("deceased")),
          new Yield(NEWER, FMH + ".estimatedAge", "fhs-2", site -> !site.hasChoice("age")),
          new Yield(OLDER, "List.entry.deleted", "lst-2", site -> !hasMode(site, "changes")),
          new Yield(OLDER, "List.entry.date", "lst-3", R4Table::barsEntryDates),
          new Default(NEWER, "Patient.communication.language", UNDETERMINED),
          new Default(NEWER, "RelatedPerson.communication.language", UNDETERMINED),
          reshape(
              "Practitioner",
              "communication",
              "communication",
              R4Table::languages,
              R4Table::communications,
              EACH),
          reshape(
              "Organization",
              "contact",
              "contact telecom address",
              OrganizationContacts::split,
              OrganizationContacts::join,
              EACH),
          reshape(
              "SampledData",
              "interval intervalUnit",
              "period",
              R4Table::period,
              R4Table::interval,
              WHOLE),
          codes("Bundle.type", Map.of("subscription-notification", "history"), Map.of()),
          codes("OperationOutcome.issue.severity", Map.of("success", "information"), Map.of()),
          codes(
              "OperationOutcome.issue.code",
              Map.of("success", "informational", "limited-filter", "processing"),
              Map.of()),
          new Default(NEWER, "Parameters.parameter.valueString", ElementValue.MISSING),
          new Default(OLDER, "Parameters.parameter.valueString", ElementValue.MISSING));

  private R4Table() {}

  private static boolean isAlive(Site site) {
    return !site.owner().path("deceasedBoolean").asBoolean(true);
  }

  /** The releases before and after R4 allow them, so a record on its way there keeps them. */
  static boolean barsEntryDates(Site site) {
    return site.isLastStep() && !hasMode(site, "working");
  }

  private static boolean hasMode(Site site, String mode) {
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
