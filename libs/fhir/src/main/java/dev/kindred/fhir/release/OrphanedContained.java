package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Contained resources whose last reference lay in a carried element that an edit has replaced. The
 * client has not deleted them, and dom-3 bars them without a reference, so they get one.
 */
final class OrphanedContained {
  private OrphanedContained() {}

  static void adopt(JsonNode source, ObjectNode converted) {
    Set<String> lost = links(source, new HashSet<>());
    lost.removeAll(links(converted, new HashSet<>()));
    List<JsonNode> anchors = new ArrayList<>();
    for (JsonNode inner : converted.path("contained")) {
      String link = "#" + inner.path("id").asText();
      if (lost.contains(link)) {
        ObjectNode anchor = Json.object().put("url", CrossVersionUrls.UNREFERENCED);
        anchor.putObject("valueReference").put("reference", link);
        anchors.add(anchor);
      }
    }
    Fragments.extend(converted, "extension", anchors);
  }

  private static Set<String> links(JsonNode node, Set<String> found) {
    if (node.isTextual() && node.textValue().startsWith("#")) {
      found.add(node.textValue());
    }
    node.forEach(child -> links(child, found));
    return found;
  }
}
