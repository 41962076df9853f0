package dev.kindred.fmh.pedigree;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.family.Proband;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What importing a file does to the records that a family already has. */
final class EarlierImport {
  private static final int MAX_NAMED = 30;

  private EarlierImport() {}

  /** The identifier that an imported record has from its row, as the value of a search. */
  static String row(JsonNode record) {
    return rowsOf(record).findFirst().orElseThrow();
  }

  private static Stream<String> rowsOf(JsonNode record) {
    return record
        .path("identifier")
        .valueStream()
        .map(id -> Proband.token(id.path("system").asText(), id.path("value").asText()));
  }

  static List<Issue> warnings(List<JsonNode> file, List<ObjectNode> stored) {
    Map<String, JsonNode> byRow = new HashMap<>();
    file.forEach(record -> byRow.put(row(record), record));
    Map<String, String> idsInFile = new HashMap<>();
    Map<String, ObjectNode> met = new LinkedHashMap<>();
    List<String> kept = new ArrayList<>();
    for (ObjectNode record : stored) {
      Optional<String> row = rowsOf(record).filter(byRow::containsKey).findFirst();
      if (row.isPresent()) {
        met.put(row.get(), record);
        idsInFile.put(path(record), path(requireNonNull(byRow.get(row.get()))));
      } else if (path(record).startsWith("FamilyMemberHistory/")) {
        kept.add(path(record));
      }
    }
    List<String> changed = new ArrayList<>();
    met.forEach(
        (row, record) -> {
          JsonNode imported = requireNonNull(byRow.get(row));
          if (!content(record, idsInFile).equals(content(imported, Map.of()))) {
            changed.add(path(record));
          }
        });
    return Stream.concat(
            warning("Replaced, though they differed; their history keeps what they said", changed),
            warning("Kept beside the file's people, as the file does not have them", kept))
        .toList();
  }

  private static String content(JsonNode record, Map<String, String> references) {
    ObjectNode copy = record.deepCopy();
    copy.remove(List.of("id", "meta", "patient"));
    for (JsonNode link : copy.findParents("reference")) {
      String target = references.get(link.path("reference").asText());
      if (target != null) {
        ((ObjectNode) link).put("reference", target);
      }
    }
    return Json.text(copy);
  }

  private static String path(JsonNode record) {
    return record.path("resourceType").asText() + "/" + record.path("id").asText();
  }

  private static Stream<Issue> warning(String text, List<String> records) {
    String named = Issue.firstOf(records, MAX_NAMED);
    return records.isEmpty()
        ? Stream.empty()
        : Stream.of(Issue.general(Severity.WARNING, IssueType.BUSINESS_RULE, text + ": " + named));
  }
}
