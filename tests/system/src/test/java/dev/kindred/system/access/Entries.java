package dev.kindred.system.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.Arrays;
import java.util.List;

/** Entries of batches and transactions. */
final class Entries {
  private Entries() {}

  static ObjectNode of(String method, String url) {
    ObjectNode entry = Json.object();
    entry.putObject("request").put("method", method).put("url", url);
    return entry;
  }

  static ObjectNode of(String method, String url, ObjectNode resource) {
    return of(method, url).set("resource", resource);
  }

  static ObjectNode[] creating(ObjectNode... records) {
    return Arrays.stream(records)
        .map(record -> of("POST", Records.type(record), record))
        .toArray(ObjectNode[]::new);
  }

  static Reply send(FhirClient fhir, String type, ObjectNode... entries) {
    ObjectNode bundle = Json.resource("Bundle").put("type", type);
    bundle.putArray("entry").addAll(List.of(entries));
    return fhir.send("POST", "", Json.bytes(bundle));
  }

  static List<Integer> statuses(Reply batch) {
    return batch.expect(200).entries().stream()
        .map(entry -> Integer.parseInt(entry.at("/response/status").asText().substring(0, 3)))
        .toList();
  }
}
