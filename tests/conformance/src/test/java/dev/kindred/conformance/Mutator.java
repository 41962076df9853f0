package dev.kindred.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Makes seeded changes to valid records, some harmless and some not. */
final class Mutator {
  private static final String EXTENSION =
      "{'url':'https://kindred.example/other','valueString':'x'}";
  private static final String ABSENT =
      "{'extension':[{'url':'hl7:data-absent-reason','valueCode':'unknown'}]}";

  private final Random random;

  /** Values by the names of the elements that they are meant for, as a regular expression. */
  private final Map<String, List<String>> values = new LinkedHashMap<>();

  /** Elements to add, by resource type. */
  private final Map<String, List<String>> additions = new LinkedHashMap<>();

  Mutator(long seed) {
    random = new Random(seed);
    read("values.txt", values);
    read("additions.txt", additions);
  }

  private static void read(String file, Map<String, List<String>> table) {
    Fixtures.text("mutations", file)
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .map(line -> List.of(line.split(" \\| ", -1)))
        .forEach(
            cells ->
                table
                    .computeIfAbsent(cells.get(0), key -> new ArrayList<>())
                    .addAll(cells.subList(1, cells.size())));
  }

  /** This many different records, from each sample in turn. One in five has two changes. */
  List<Case> cases(int count) {
    List<Case> samples = Case.allValid();
    Set<String> seen = new HashSet<>();
    samples.forEach(sample -> seen.add(sample.release() + Json.text(sample.json())));
    List<Case> cases = new ArrayList<>();
    for (int turn = 0; cases.size() < count; turn++) {
      Case changed = mutate(samples.get(turn % samples.size()));
      changed = random.nextInt(5) == 0 ? mutate(changed) : changed;
      if (seen.add(changed.release() + Json.text(changed.json()))) {
        cases.add(changed);
      }
    }
    return cases;
  }

  private Case mutate(Case original) {
    ObjectNode record = original.json();
    List<String> places = new ArrayList<>();
    collect(record, "", places);
    // Without these the record would be judged by other rules.
    places.removeIf(
        place -> place.equals("/resourceType") || place.matches("/meta(/(profile|tag).*)?"));
    String place = pick(places);
    JsonNode node = record.at(place);
    return original.edited(
        switch (random.nextInt(10)) {
          case 0, 1 -> removal(record, place);
          case 2, 3 -> pick(matching(additions, record.path("resourceType").asText()));
          case 4 -> misshaping(place, node);
          case 5 -> extension(record, place, node);
          default ->
              node.isValueNode()
                  ? place + " = " + pick(matching(values, name(place)))
                  : node.isArray() && !node.isEmpty()
                      ? place + "/" + node.size() + " = @" + place + "/0"
                      : removal(record, place);
        });
  }

  /** Takes along what it would leave empty, so that the rule about the element decides. */
  private static String removal(ObjectNode record, String place) {
    String parent = parent(place);
    return !parent.isEmpty() && record.at(parent).size() == 1
        ? removal(record, parent)
        : "-" + place;
  }

  private String misshaping(String place, JsonNode node) {
    if (node.isObject() && random.nextBoolean()) {
      return place
          + "/"
          + pick(
              List.of(
                  "colour = 'red'",
                  "id = 'a1'",
                  "resourceType = 'Basic'",
                  "text = 'x'",
                  "display = 'x'"));
    }
    if (node.isArray() && !node.isEmpty() && random.nextBoolean()) {
      return place + " = @" + place + "/0";
    }
    return place
        + " = "
        + pick(List.of("null", "{}", "[]", "['x']", "'x'", "''", "7", "true", "{'id':'a1'}"));
  }

  private String extension(ObjectNode record, String place, JsonNode node) {
    if (node.isObject()) {
      return place + pick(List.of("/extension", "/modifierExtension")) + " = [" + EXTENSION + "]";
    }
    if (node.isArray() || record.at(parent(place)).isArray()) {
      return place + " = " + (node.isArray() ? "[" + ABSENT + "]" : ABSENT);
    }
    String twin = parent(place) + "/_" + name(place) + " = " + ABSENT;
    return random.nextBoolean() ? twin : twin + Edits.THEN + "-" + place;
  }

  private static void collect(JsonNode node, String place, List<String> places) {
    List<String> steps =
        node.isArray()
            ? IntStream.range(0, node.size()).mapToObj(String::valueOf).toList()
            : node.propertyStream().map(Map.Entry::getKey).toList();
    for (String step : steps) {
      places.add(place + "/" + step);
      collect(node.at("/" + step), place + "/" + step, places);
    }
  }

  private static List<String> matching(Map<String, List<String>> table, String name) {
    return table.entrySet().stream()
        .filter(row -> name.matches(row.getKey()))
        .flatMap(row -> row.getValue().stream())
        .toList();
  }

  private static String parent(String place) {
    return place.substring(0, place.lastIndexOf('/'));
  }

  private static String name(String place) {
    return place.replaceAll("(/\\d+)+$", "").replaceFirst(".*/", "");
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
