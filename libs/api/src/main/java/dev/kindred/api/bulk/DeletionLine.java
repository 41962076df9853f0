package dev.kindred.api.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import java.util.Optional;

/**
 * A deletion in NDJSON: the transaction Bundle that Bulk Data prescribes, with an extension for the
 * version that the deletion made, so that an import can give it its place in the history.
 */
public final class DeletionLine {
  private static final String VERSION =
      "https://kindred.example/fhir/StructureDefinition/deletion-version";

  private DeletionLine() {}

  public static byte[] of(VersionStamp stamp) {
    ObjectNode bundle = Json.resource("Bundle");
    bundle.putObject("meta").put("lastUpdated", stamp.lastUpdated());
    ObjectNode request =
        bundle.put("type", "transaction").putArray("entry").addObject().putObject("request");
    request
        .putArray("extension")
        .addObject()
        .put("url", VERSION)
        .put("valueId", Long.toString(stamp.version()));
    request.put("method", "DELETE").put("url", stamp.reference());
    return Json.bytes(bundle);
  }

  static ImportLine read(JsonNode bundle) {
    JsonNode request = bundle.at("/entry/0/request");
    String[] url = request.path("url").asText().split("/", -1);
    Optional<StoredType> type = StoredType.named(url[0]);
    JsonNode version = request.at("/extension/0/valueId");
    if (bundle.path("entry").size() != 1
        || !bundle.path("type").asText().equals("transaction")
        || !request.path("method").asText().equals("DELETE")
        || type.isEmpty()
        || url.length != 2
        || !Ids.isValid(url[1])
        || !request.at("/extension/0/url").asText().equals(VERSION)
        || version.isMissingNode()) {
      throw Refusal.of(
          400,
          IssueType.NOT_SUPPORTED,
          "Found a Bundle; put each of its resources on a line of its own, or POST it to the base. The only Bundle allowed is a transaction with one DELETE of type/id, whose request has the extension "
              + VERSION);
    }
    return new ImportLine(
        type.get(),
        url[1],
        ImportLine.version(version, "Bundle.entry[0].request.extension[0].value"),
        ImportLine.updated(bundle),
        null);
  }
}
