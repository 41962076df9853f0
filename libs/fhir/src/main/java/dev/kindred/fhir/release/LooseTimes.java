package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.validation.Primitives;
import java.util.List;
import java.util.stream.Stream;

/**
 * The oldest releases allow a time without a zone or seconds. The newer one shows its day, so that
 * searches and readers still see it, and carries the whole.
 */
final class LooseTimes {
  private static final int DATE_LENGTH = "2015-01-31".length();

  private LooseTimes() {}

  /** The rows of the step up to this release, after the table's own. */
  static List<MappingRow> after(List<MappingRow> rows, Release newer) {
    Stream<MappingRow> own =
        Stream.of(
            row("FamilyMemberHistory.date", "", newer),
            row("List.date", "", newer),
            row("List.entry.date", "", newer),
            row("Patient.deceased", "DateTime", newer),
            SharedMappings.reshape(
                "Period",
                "start end",
                "start end",
                part -> part,
                part -> period(part, newer),
                MappingRow.Kind.CODES));
    return Stream.concat(rows.stream(), own).toList();
  }

  /** Takes the type's suffix if the element is a choice. */
  static MappingRow row(String path, String suffix, Release newer) {
    String name = ConversionPlan.lastName(path);
    return SharedMappings.reshape(
        SharedMappings.owner(path),
        name,
        name,
        part -> part,
        part -> dayIfLoose(part, name + suffix, newer),
        suffix.isEmpty() ? MappingRow.Kind.CODES : MappingRow.Kind.WHOLE);
  }

  /** Loose times escape per-1, so the days of a reversed period cannot be shown. */
  private static ObjectNode period(ObjectNode part, Release newer) {
    String start = part.path("start").asText();
    String end = part.path("end").asText();
    int shared = Math.min(DATE_LENGTH, Math.min(start.length(), end.length()));
    return start.substring(0, shared).compareTo(end.substring(0, shared)) > 0
        ? part
        : dayIfLoose(dayIfLoose(part, "start", newer), "end", newer);
  }

  private static ObjectNode dayIfLoose(ObjectNode part, String member, Release newer) {
    JsonNode value = part.path(member);
    String moment = value.asText();
    return moment.length() <= DATE_LENGTH || Primitives.isWellFormed("dateTime", moment, newer)
        ? part
        : Fragments.copy(part).put(member, moment.substring(0, DATE_LENGTH));
  }
}
