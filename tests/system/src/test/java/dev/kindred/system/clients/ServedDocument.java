package dev.kindred.system.clients;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** One of the gateway's OpenAPI documents, as the judge of its replies. */
final class ServedDocument {
  /** Those whose members are truly open. */
  private static final Set<String> OPEN = Set.of("Resource", "OtherResource", "SmartConfiguration");

  private static final String NAME = "urn:kindred:openapi";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final JsonNode document;
  private final JsonSchema strict;

  record Operation(String method, String path, JsonNode body) {
    String id() {
      return body.path("operationId").asText();
    }
  }

  /** In the closed style, so that a missing element shows. */
  ServedDocument(FhirClient fhir, Release release) {
    document = parse(fhir.get("/openapi" + Releases.path(release) + "?schemas=closed").expect(200));
    strict =
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
            .getSchema(
                SchemaLocation.of(NAME),
                strictSchemas(),
                SchemaValidatorsConfig.builder().preloadJsonSchema(false).build());
  }

  /** As JSON Schema, and with the schemas that are not FHIR's closed too. */
  private JsonNode strictSchemas() {
    ObjectNode root = MAPPER.createObjectNode();
    JsonNode schemas = document.at("/components/schemas").deepCopy();
    for (JsonNode nullable : schemas.findParents("nullable")) {
      JsonNode type = nullable.get("type");
      ((ObjectNode) nullable).putArray("type").add(type).add("null");
    }
    schemas.forEachEntry(
        (name, schema) -> {
          if (schema.has("properties") && !OPEN.contains(name)) {
            ((ObjectNode) schema).put("additionalProperties", false);
          }
        });
    root.putObject("components").set("schemas", schemas);
    return root;
  }

  List<Operation> operations() {
    List<Operation> operations = new ArrayList<>();
    for (Map.Entry<String, JsonNode> path : document.path("paths").properties()) {
      path.getValue()
          .forEachEntry(
              (method, body) ->
                  operations.add(
                      new Operation(method.toUpperCase(Locale.ROOT), path.getKey(), body)));
    }
    return operations;
  }

  Operation operation(String id) {
    return operations().stream().filter(each -> each.id().equals(id)).findFirst().orElseThrow();
  }

  List<String> queryParameters(Operation operation) {
    return operation
        .body()
        .path("parameters")
        .valueStream()
        .map(this::resolved)
        .filter(parameter -> parameter.path("in").asText().equals("query"))
        .map(parameter -> parameter.path("name").asText())
        .toList();
  }

  JsonNode example(String schema) {
    return document.at("/components/schemas/" + schema + "/example");
  }

  /** Where a reply departs from what the document says of its operation. */
  List<String> faults(Operation operation, Reply reply) {
    JsonNode replies = operation.body().path("responses");
    String status = Integer.toString(reply.status());
    if (!replies.has(status) && reply.status() < 400) {
      return List.of("the status is not described");
    }
    JsonNode described = resolved(replies.path(replies.has(status) ? status : "default"));
    List<String> faults = new ArrayList<>();
    for (Map.Entry<String, JsonNode> header : described.path("headers").properties()) {
      if (resolved(header.getValue()).path("required").asBoolean()
          && reply.header(header.getKey()) == null) {
        faults.add("no header " + header.getKey());
      }
    }
    if (described.has("content") || reply.bytes().length > 0) {
      String type = String.valueOf(reply.header("Content-Type")).replaceFirst(";.*", "");
      JsonNode schema = described.path("content").path(type).path("schema");
      if (schema.isMissingNode()) {
        faults.add("the media type " + type + " is not described");
      } else if (schema.has("$ref")) {
        faults.addAll(faults(schema.path("$ref").asText().replaceFirst(".*/", ""), parse(reply)));
      }
    }
    return faults;
  }

  List<String> faults(String schema, JsonNode value) {
    return strict
        .getRefSchema(SchemaLocation.Fragment.of("/components/schemas/" + schema))
        .validate(value)
        .stream()
        .map(Object::toString)
        .toList();
  }

  private JsonNode resolved(JsonNode part) {
    return part.has("$ref") ? document.at(part.path("$ref").asText().substring(1)) : part;
  }

  static JsonNode parse(Reply reply) {
    try {
      return MAPPER.readTree(reply.bytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
