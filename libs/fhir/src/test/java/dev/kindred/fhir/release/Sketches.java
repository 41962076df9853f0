package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A short way to write records. Single quotes stand for JSON's double ones. */
final class Sketches {
  private static final Map<String, String> SMALLEST =
      Map.of(
          "FamilyMemberHistory",
              "'status':'completed','patient':{'reference':'Patient/1'},'relationship':{'text':'aunt'}",
          "RelatedPerson", "'patient':{'reference':'Patient/1'}",
          "List", "'status':'current','mode':'snapshot'");

  private Sketches() {}

  /** The smallest valid record of a type, with these members set. Null removes one. */
  static ObjectNode record(String type, String members) {
    ObjectNode record = Json.resource(type).setAll(object(SMALLEST.getOrDefault(type, "")));
    record.setAll(object(members));
    return record.removeNulls();
  }

  static ObjectNode object(String members) {
    String json =
        members
            .replace('\'', '"')
            .replaceAll("<(\\d\\.\\d)>", "http://hl7.org/fhir/$1/StructureDefinition/extension-")
            .replace("<K>", "https://kindred.example/fhir/StructureDefinition/")
            .replace("<TYPE>", "http://hl7.org/fhir/StructureDefinition/_datatype")
            .replace("<T>", "http://terminology.hl7.org/CodeSystem/")
            .replace("<F>", "http://hl7.org/fhir/");
    return (ObjectNode) JsonReader.read("{" + json + "}");
  }

  /** What {@link CrossVersionRules} says of each outermost extension that it covers. */
  static List<Issue> crossVersionIssues(ObjectNode resource, Release release) {
    return issuesIn(TypedValue.resource(resource, Definitions.of(release))).toList();
  }

  private static Stream<Issue> issuesIn(TypedValue value) {
    return value.type().equals("Extension")
            && CrossVersionRules.covers(value.json().path("url").asText())
        ? CrossVersionRules.check(value, "here").stream()
        : value.children().stream().flatMap(Sketches::issuesIn);
  }
}
