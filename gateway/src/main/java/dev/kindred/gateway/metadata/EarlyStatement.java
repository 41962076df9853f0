package dev.kindred.gateway.metadata;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.dstu1.FamilyHistorySearch;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.record.StoredType;
import java.util.List;

/** Cuts a DSTU2 Conformance down to what is served before DSTU2. */
final class EarlyStatement {
  private EarlyStatement() {}

  static void cut(ObjectNode statement, ObjectNode rest, Release release) {
    statement.put("publisher", "Kindred").put("acceptUnknown", false);
    if (FamilyHistoryHead.existsIn(release)) {
      statement.set("identifier", statement.remove("url"));
    }
    rest.remove(List.of("interaction", "operation", "compartment", "transactionMode"));
    ArrayNode resources = rest.withArrayProperty("resource");
    resources.removeIf(each -> StoredType.named(each.path("type").asText()).isEmpty());
    if (FamilyHistoryHead.existsIn(release)) {
      resources.removeIf(each -> each.path("type").asText().equals("FamilyMemberHistory"));
      ObjectNode history =
          resources.insertObject(0).put("type", FamilyHistoryHead.TYPE).put("updateCreate", true);
      FamilyHistorySearch.parameters(release)
          .forEach(
              (name, type) ->
                  history
                      .withArrayProperty("searchParam")
                      .addObject()
                      .put("name", name)
                      .put("type", type));
    }
    for (JsonNode each : resources) {
      ObjectNode resource = (ObjectNode) each;
      resource.retain("type", "readHistory", "updateCreate", "searchParam");
      ArrayNode interactions =
          resource.putArray(release == Release.DSTU1 ? "operation" : "interaction");
      List.of("create", "read", "vread", "update", "search-type")
          .forEach(code -> interactions.addObject().put("code", code));
      // The type "uri" came with 0.5.0.
      for (JsonNode parameter : resource.path("searchParam")) {
        if (FamilyHistoryHead.existsIn(release) && parameter.path("type").asText().equals("uri")) {
          ((ObjectNode) parameter).put("type", "token");
        }
      }
    }
  }
}
