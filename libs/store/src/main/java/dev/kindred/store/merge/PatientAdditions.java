package dev.kindred.store.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The identifiers and links that a merge gave a surviving Patient. An unmerge takes them out of
 * later versions, and an ingest puts them into its own.
 */
public record PatientAdditions(ObjectNode elements) {
  private static final List<String> NAMES = List.of("identifier", "link");

  public static PatientAdditions between(JsonNode before, JsonNode after) {
    ObjectNode elements = Json.object();
    for (String name : NAMES) {
      Set<JsonNode> had = before.path(name).valueStream().collect(Collectors.toSet());
      after
          .path(name)
          .valueStream()
          .filter(item -> !had.contains(item))
          .forEach(elements.putArray(name)::add);
    }
    return new PatientAdditions(elements);
  }

  public static PatientAdditions parse(String text) {
    return new PatientAdditions(JsonReader.readTrusted(text.getBytes(UTF_8)));
  }

  String text() {
    return Json.text(elements);
  }

  /** Adds those that the Patient lacks, and says whether there were any. */
  public boolean addTo(ObjectNode patient) {
    boolean changed = false;
    for (String name : NAMES) {
      Set<JsonNode> present =
          patient
              .path(name)
              .valueStream()
              .map(PatientAdditions::identity)
              .collect(Collectors.toCollection(HashSet::new));
      for (JsonNode item : elements.path(name)) {
        if (present.add(identity(item))) {
          patient.withArrayProperty(name).add(item);
          changed = true;
        }
      }
    }
    return changed;
  }

  boolean removeFrom(ObjectNode patient) {
    boolean changed = false;
    for (String name : NAMES) {
      if (patient.get(name) instanceof ArrayNode items) {
        Set<JsonNode> added =
            elements
                .path(name)
                .valueStream()
                .map(PatientAdditions::identity)
                .collect(Collectors.toSet());
        int size = items.size();
        changed |= items.removeIf(item -> added.contains(identity(item))).size() < size;
        if (items.isEmpty()) {
          patient.remove(name);
        }
      }
    }
    return changed;
  }

  /** An identifier is its system and value, and a link its type and target. */
  private static JsonNode identity(JsonNode item) {
    return item.has("other")
        ? Json.array()
            .add(item.path("type"))
            .add(item.at("/other/reference"))
            .add(item.at("/other/identifier"))
        : Json.array().add(item.path("system")).add(item.path("value"));
  }
}
