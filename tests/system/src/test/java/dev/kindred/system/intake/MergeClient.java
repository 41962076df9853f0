package dev.kindred.system.intake;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;

/** Asks for merges. */
public record MergeClient(FhirClient fhir) {
  static String party(String name, String reference) {
    return "{'name':'" + name + "-patient','valueReference':{'reference':'" + reference + "'}}";
  }

  static String byIdentifier(String name, String value) {
    return "{'name':'"
        + name
        + "-patient-identifier','valueIdentifier':{'system':'urn:example:ids','value':'"
        + value
        + "'}}";
  }

  /** The texts of the outcome's issues. */
  static List<String> outcome(Reply reply) {
    return parameters(reply, "outcome")
        .get(0)
        .path("resource")
        .path("issue")
        .valueStream()
        .map(issue -> issue.path("diagnostics").asText())
        .toList();
  }

  static List<JsonNode> parameters(Reply reply, String name) {
    return reply
        .expect(200)
        .json()
        .path("parameter")
        .valueStream()
        .filter(each -> each.path("name").asText().equals(name))
        .toList();
  }

  public Reply merge(String source, String target, String... more) {
    return send("$merge", source, target, more);
  }

  public Reply send(String operation, String source, String target, String... more) {
    return post(
        operation,
        Stream.concat(Stream.of(party("source", source), party("target", target)), Stream.of(more))
            .toArray(String[]::new));
  }

  Reply post(String operation, String... parameters) {
    return fhir.send(
        "POST",
        "Patient/" + operation,
        Json.bytes(
            Records.object(
                "'resourceType':'Parameters','parameter':[" + String.join(",", parameters) + "]")));
  }
}
