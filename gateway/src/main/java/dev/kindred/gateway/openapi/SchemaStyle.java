package dev.kindred.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Locale;
import java.util.stream.Stream;

/** The ways in which a document can give FHIR's types, since no one way suits every tool. */
enum SchemaStyle {
  /** As committed: {@code _birthDate} is an additional property, which Java's generator needs. */
  OPEN,

  /** With {@code _birthDate} declared, and no additional properties. */
  CLOSED,

  /**
   * Open, and with extensions left unexplained. Every type holds extensions and an extension holds
   * any type, and Swagger UI copies a schema for each path through those references.
   */
  SHALLOW;

  private static final String PARAMETER = "schemas";
  private static final String SCHEMAS = "#/components/schemas/";

  /** The sibling of one repeat, which is null if that has no id or extensions. */
  private static final String NULLABLE_ELEMENT = "NullableElement";

  static SchemaStyle in(Query query) {
    String asked = query.single(PARAMETER).orElse(OPEN.code());
    return Stream.of(values())
        .filter(style -> style.code().equals(asked))
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.ofParameter(
                    IssueType.INVALID,
                    PARAMETER,
                    "found " + Issue.quote(asked) + "; allowed: open, closed, shallow"));
  }

  private String code() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Takes the document as it is committed. */
  byte[] applyTo(byte[] json) {
    if (this == OPEN) {
      return json;
    }
    ObjectNode document = JsonReader.readTrusted(json);
    ObjectNode schemas = document.withObject("/components/schemas");
    for (JsonNode schema : schemas) {
      if (schema.at("/allOf/0/properties") instanceof ObjectNode elements) {
        ObjectNode type = ((ObjectNode) schema).without("allOf");
        type.set("properties", elements);
        if (this == CLOSED) {
          close(type, elements);
        } else {
          leaveExtensionsUnexplained(elements);
        }
      }
    }
    if (this == CLOSED) {
      schemas.set(
          NULLABLE_ELEMENT, schemas.withObjectProperty("Element").deepCopy().put("nullable", true));
    }
    return Json.bytes(document);
  }

  private static void close(ObjectNode schema, ObjectNode elements) {
    for (JsonNode name : schema.path("x-primitives")) {
      ObjectNode sibling = elements.putObject("_" + name.asText());
      if (elements.path(name.asText()).has("items")) {
        sibling.put("type", "array").putObject("items").put("$ref", SCHEMAS + NULLABLE_ELEMENT);
      } else {
        sibling.put("$ref", SCHEMAS + "Element");
      }
    }
    schema.put("additionalProperties", false).remove("x-primitives");
  }

  private static void leaveExtensionsUnexplained(ObjectNode elements) {
    for (JsonNode element : elements) {
      if (element.at("/items/$ref").asText().equals(SCHEMAS + "Extension")) {
        ((ObjectNode) element)
            .putObject("items")
            .put("type", "object")
            .put("description", "See the schema Extension");
      }
    }
  }
}
