package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/** Gives the terminology of STU3 and DSTU2 the shape that it has from R4 on. */
final class OldTerminology {
  static final String LANGUAGES = "http://hl7.org/fhir/ValueSet/all-languages";
  static final String MIME_TYPES = "http://hl7.org/fhir/ValueSet/mimetypes";

  private OldTerminology() {}

  static List<ObjectNode> of(List<ObjectNode> resources) {
    List<ObjectNode> reshaped = new ArrayList<>(resources);
    for (ObjectNode valueSet : resources) {
      // DSTU2 has no CodeSystem: a value set defines one, and holds all its codes.
      if (valueSet.remove("codeSystem") instanceof ObjectNode own) {
        String system = own.path("system").asText();
        reshaped.add(
            own.put("resourceType", "CodeSystem").put("url", system).put("content", "complete"));
        include(valueSet).put("system", system);
      }
      for (JsonNode imported : valueSet.at("/compose/import")) {
        include(valueSet).putArray("valueSet").add(imported);
      }
      if (valueSet.get("compose") instanceof ObjectNode compose) {
        compose.remove("import");
      }
    }
    reshaped.add(wholeSystem(LANGUAGES, "urn:ietf:bcp:47"));
    reshaped.add(wholeSystem(MIME_TYPES, "urn:ietf:bcp:13"));
    return reshaped;
  }

  /**
   * DSTU2 binds a language to BCP 47's text and names no system; its senders often use this one.
   */
  static List<ObjectNode> ofDstu2(List<ObjectNode> resources) {
    List<ObjectNode> reshaped = of(resources);
    reshaped.stream()
        .filter(valueSet -> valueSet.path("url").asText().equals(LANGUAGES))
        .forEach(
            valueSet -> include(valueSet).put("system", "http://hl7.org/fhir/ValueSet/languages"));
    return reshaped;
  }

  private static ObjectNode wholeSystem(String url, String system) {
    ObjectNode valueSet = JsonNodeFactory.instance.objectNode();
    include(valueSet.put("resourceType", "ValueSet").put("url", url)).put("system", system);
    return valueSet;
  }

  private static ObjectNode include(ObjectNode valueSet) {
    return valueSet.withObjectProperty("compose").withArrayProperty("include").addObject();
  }
}
