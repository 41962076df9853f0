package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import java.util.Iterator;
import java.util.Map;

/** Shows a definition in a release other than its own. From R4 on, few elements differ. */
public final class ReleaseView {
  private ReleaseView() {}

  /** A copy without the elements that the release lacks, tagged if there were any. */
  public static ObjectNode of(ObjectNode definition, Release release) {
    ObjectNode copy = definition.deepCopy();
    pruneResource(copy, Definitions.of(release));
    return copy.equals(definition) ? copy : Subsetted.tagged(copy, release);
  }

  private static void pruneResource(ObjectNode resource, Definitions target) {
    String type = resource.path("resourceType").asText();
    if (target.isResourceType(type)) {
      prune(resource, target.structure(type), target);
    } else {
      resource.removeAll();
    }
  }

  private static void prune(ObjectNode node, Structure structure, Definitions target) {
    Iterator<Map.Entry<String, JsonNode>> members = node.properties().iterator();
    while (members.hasNext()) {
      Map.Entry<String, JsonNode> member = members.next();
      String name = member.getKey();
      boolean extendsPrimitive = name.startsWith("_");
      Property property = structure.property(extendsPrimitive ? name.substring(1) : name);
      boolean stays =
          property == null
              ? name.equals("resourceType")
              : extendsPrimitive || keepsContent(member.getValue(), property, target);
      if (!stays) {
        members.remove();
      }
    }
  }

  private static boolean keepsContent(JsonNode value, Property property, Definitions target) {
    if (value instanceof ObjectNode object) {
      if (object.has("resourceType")) {
        pruneResource(object, target);
      } else {
        prune(object, property.content(), target);
      }
    } else {
      Iterator<JsonNode> items = value.elements();
      while (items.hasNext()) {
        if (!keepsContent(items.next(), property, target)) {
          items.remove();
        }
      }
    }
    return !value.isContainerNode() || !value.isEmpty();
  }
}
