package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.UUID;

/**
 * Fictional records. Their {@code properties} are the inside of a JSON object, with single quotes
 * for double ones: {@code 'name':'Ann','date':'2020'}.
 */
public final class Records {
  public static final List<String> TYPES =
      List.of("FamilyMemberHistory", "List", "RelatedPerson", "Patient");
  public static final String ROLE_CODE = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

  private Records() {}

  /** An id that no other test uses. */
  public static String newId() {
    return "t" + UUID.randomUUID().toString().replace("-", "").substring(12);
  }

  public static String newPatient() {
    return "Patient/" + newId();
  }

  /** The least that a record of this type holds, with a patient of its own. */
  public static ObjectNode minimal(String type) {
    return of(type, newPatient());
  }

  /** A record about this patient; later properties replace earlier ones. */
  public static ObjectNode of(String type, String patient, String... properties) {
    String reference = "{'reference':'" + patient + "'}";
    String required =
        switch (type) {
          case "FamilyMemberHistory" ->
              "'status':'completed','patient':" + reference + ",'relationship':" + role("MTH");
          case "RelatedPerson" ->
              "'patient':" + reference + ",'relationship':[" + role("MTH") + "]";
          case "List" -> "'status':'current','mode':'snapshot','subject':[" + reference + "]";
          case "Patient" -> "'gender':'unknown'";
          default -> throw new IllegalArgumentException(type);
        };
    return with(with(Json.resource(type), required), properties);
  }

  public static ObjectNode history(String patient, String... properties) {
    return of("FamilyMemberHistory", patient, properties);
  }

  public static ObjectNode relatedPerson(String patient, String... properties) {
    return of("RelatedPerson", patient, properties);
  }

  /** A copy with these properties set. */
  public static ObjectNode with(ObjectNode resource, String... properties) {
    ObjectNode copy = resource.deepCopy();
    for (String some : properties) {
      copy.setAll(object(some));
    }
    return copy;
  }

  public static ObjectNode object(String properties) {
    return JsonReader.readTrusted(("{" + properties.replace('\'', '"') + "}").getBytes(UTF_8));
  }

  public static String role(String code) {
    return concept(ROLE_CODE, code);
  }

  public static String concept(String system, String code) {
    return "{'coding':[{'system':'" + system + "','code':'" + code + "'}]}";
  }

  public static String identifier(String value) {
    return "'identifier':[{'system':'urn:example:ids','value':'" + value + "'}]";
  }

  /** The extension that ties a FamilyMemberHistory to an encounter. */
  public static String encounter(String reference) {
    return "'extension':[{'url':'https://smart-bear.eu/fhir/StructureDefinition/"
        + "FamilyMemberHistoryEncounter','valueReference':{'reference':'"
        + reference
        + "'}}]";
  }

  public static String type(JsonNode resource) {
    return resource.path("resourceType").asText();
  }

  public static String id(JsonNode resource) {
    return resource.path("id").asText();
  }

  public static String path(JsonNode resource) {
    return type(resource) + "/" + id(resource);
  }

  public static String versionId(JsonNode resource) {
    return resource.at("/meta/versionId").asText();
  }

  public static Instant lastUpdated(JsonNode resource) {
    return OffsetDateTime.parse(resource.at("/meta/lastUpdated").asText()).toInstant();
  }

  /** A copy without the three values that the server sets. */
  public static ObjectNode content(JsonNode resource) {
    ObjectNode copy = resource.deepCopy();
    copy.remove("id");
    if (copy.get("meta") instanceof ObjectNode meta
        && meta.remove(List.of("versionId", "lastUpdated")).isEmpty()) {
      copy.remove("meta");
    }
    return copy;
  }
}
