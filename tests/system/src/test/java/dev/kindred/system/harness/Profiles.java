package dev.kindred.system.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.List;

/** Definitions with URLs of their own, so that tests keep apart. */
public final class Profiles {
  public static final String HL7 = "http://hl7.org/fhir/StructureDefinition/";

  private Profiles() {}

  /** A definition of a type with nothing but an id, a URL and these properties. */
  public static ObjectNode definition(String type, String... properties) {
    String id = Records.newId();
    return Records.with(
        Json.resource(type).put("id", id).put("url", "https://profiles.example/" + type + "/" + id),
        properties);
  }

  /** A differential; each element is given as the path below the type, and its properties. */
  public static ObjectNode on(String type, String... pathsAndProperties) {
    ObjectNode profile =
        definition(
                "StructureDefinition",
                "'name':'Trial','status':'active','kind':'resource','abstract':false,'derivation':'constraint'")
            .put("type", type)
            .put("baseDefinition", HL7 + type);
    ArrayNode elements = profile.putObject("differential").putArray("element");
    for (int i = 0; i < pathsAndProperties.length; i += 2) {
      String path = type + (pathsAndProperties[i].isEmpty() ? "" : "." + pathsAndProperties[i]);
      elements.add(
          Records.with(Json.object().put("id", path).put("path", path), pathsAndProperties[i + 1]));
    }
    return profile;
  }

  /** One that demands an identifier, which each stored type may have. */
  public static ObjectNode needingIdentifier(String type) {
    return on(type, "identifier", "'min':1");
  }

  public static String url(JsonNode definition) {
    return definition.path("url").asText();
  }

  public static ObjectNode claiming(String canonical, ObjectNode record) {
    return Records.with(record, "'meta':{'profile':['" + canonical + "']}");
  }

  /** The texts of an outcome's issues of one severity. */
  public static List<String> said(Reply outcome, String severity) {
    return outcome
        .json()
        .path("issue")
        .valueStream()
        .filter(issue -> issue.path("severity").asText().equals(severity))
        .map(issue -> issue.path("diagnostics").asText())
        .toList();
  }
}
