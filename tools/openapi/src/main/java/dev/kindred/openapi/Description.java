package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createAPIResponse;
import static org.eclipse.microprofile.openapi.OASFactory.createAPIResponses;
import static org.eclipse.microprofile.openapi.OASFactory.createContent;
import static org.eclipse.microprofile.openapi.OASFactory.createHeader;
import static org.eclipse.microprofile.openapi.OASFactory.createMediaType;
import static org.eclipse.microprofile.openapi.OASFactory.createOperation;
import static org.eclipse.microprofile.openapi.OASFactory.createParameter;
import static org.eclipse.microprofile.openapi.OASFactory.createRequestBody;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.Format;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.media.Content;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;
import org.eclipse.microprofile.openapi.models.responses.APIResponse;

/** What the document says of one operation, starting from its row of {@code operations.yaml}. */
final class Description {
  private static final String FHIR_JSON = Format.JSON.mediaType();
  private static final String FORM = "SearchForm";

  private final Schemas schemas;
  private final Criteria criteria;
  private final Operation operation;
  private final List<Parameter> parameters = new ArrayList<>();

  Description(Schemas schemas, Criteria criteria, JsonNode row) {
    this.schemas = schemas;
    this.criteria = criteria;
    operation =
        createOperation()
            .operationId(row.required("id").asText())
            .summary(row.required("summary").asText())
            .responses(createAPIResponses());
    if (row.has("tag")) {
      operation.addTag(row.get("tag").asText());
    }
    operation.description(row.path("note").textValue());
    row.path("query")
        .forEachEntry((name, text) -> with(query(name, text.asText(), PrimitiveSchemas.string())));
    row.path("with").forEach(key -> parameters.addAll(shared(key.asText())));
    JsonNode body = row.has("body") ? row.get("body") : row.get("optionalBody");
    if (body != null) {
      // Generators take the first media type, and under plain JSON their empty lists are dropped.
      Content content = content(body, "application/json", FHIR_JSON);
      operation.requestBody(createRequestBody().required(row.has("body")).content(content));
    }
    row.path("replies").forEachEntry(this::reply);
  }

  void note(String text) {
    String before = operation.getDescription();
    operation.description(before == null ? text : before + " " + text);
  }

  void with(Parameter parameter) {
    parameters.add(parameter);
  }

  static Parameter query(String name, String text, Schema schema) {
    return createParameter().name(name).in(Parameter.In.QUERY).description(text).schema(schema);
  }

  /** Puts a parameter ahead of the Idempotency-Key. Generated clients depend on their order. */
  void beforeKey(Parameter parameter) {
    int key =
        parameters.stream()
            .map(each -> String.valueOf(each.getRef()))
            .toList()
            .indexOf("#/components/parameters/Idempotency-Key");
    parameters.add(key < 0 ? parameters.size() : key, parameter);
  }

  void errors(String... statuses) {
    for (String status : statuses) {
      operation.getResponses().addAPIResponse(status, createAPIResponse().ref("Error" + status));
    }
  }

  /** The operation, with the variables of its path as the first parameters. */
  Operation at(List<String> variables) {
    variables.forEach(name -> operation.addParameter(createParameter().ref(name)));
    parameters.forEach(operation::addParameter);
    operation.getResponses().addAPIResponse("default", createAPIResponse().ref("Error"));
    if (operation.getParameters() != null || operation.getRequestBody() != null) {
      // OpenAPI Generator then names the arguments, so that a further one breaks no caller.
      operation.addExtension("x-group-parameters", true);
    }
    return operation;
  }

  private List<Parameter> shared(String key) {
    if (key.equals("System.*")) {
      return criteria.ofAllTypes();
    }
    return key.endsWith(".*")
        ? criteria.of(key.replace(".*", ""))
        : List.of(createParameter().ref(key));
  }

  private void reply(String status, JsonNode row) {
    if (row.asText().equals("shared")) {
      errors(status);
      return;
    }
    APIResponse reply = createAPIResponse().description(row.required("text").asText());
    for (Map.Entry<String, JsonNode> part : row.properties()) {
      if (part.getKey().equals("body")) {
        reply.content(content(part.getValue(), FHIR_JSON));
      } else if (part.getKey().equals("headers")) {
        part.getValue()
            .forEach(name -> reply.addHeader(name.asText(), createHeader().ref(name.asText())));
      }
    }
    operation.getResponses().addAPIResponse(status, reply);
  }

  /** The body is a schema for each media type, or one schema for the usual ones. */
  private Content content(JsonNode body, String... usualTypes) {
    Content content = createContent();
    BiConsumer<String, JsonNode> add =
        (type, name) -> content.addMediaType(type, createMediaType().schema(schema(name.asText())));
    if (body.isObject()) {
      body.forEachEntry(add);
    } else {
      List.of(usualTypes).forEach(type -> add.accept(type, body));
    }
    return content;
  }

  private Schema schema(String name) {
    return switch (name) {
      case "text" -> PrimitiveSchemas.string();
      case "file" -> PrimitiveSchemas.string().format("binary");
      default ->
          name.endsWith(FORM)
              ? schemas.define(name, () -> criteria.form(name.replace(FORM, "")))
              : schemas.ref(name);
    };
  }
}
