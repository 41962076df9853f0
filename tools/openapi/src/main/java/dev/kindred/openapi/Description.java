package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createAPIResponse;
import static org.eclipse.microprofile.openapi.OASFactory.createAPIResponses;
import static org.eclipse.microprofile.openapi.OASFactory.createContent;
import static org.eclipse.microprofile.openapi.OASFactory.createHeader;
import static org.eclipse.microprofile.openapi.OASFactory.createMediaType;
import static org.eclipse.microprofile.openapi.OASFactory.createOperation;
import static org.eclipse.microprofile.openapi.OASFactory.createParameter;
import static org.eclipse.microprofile.openapi.OASFactory.createRequestBody;

import dev.kindred.api.rest.Format;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.media.Content;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;
import org.eclipse.microprofile.openapi.models.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/**
 * What the document says of one operation. Schemas go by the names of {@link Schemas#ref}, and
 * parameters, headers and errors by their keys in {@code shared.yaml}.
 */
final class Description {
  static final String JSON = "application/json";
  static final String FHIR_JSON = Format.JSON.mediaType();

  /** In place of a schema's name, for a body that is not JSON. */
  static final String TEXT = "text";

  /** As {@link #TEXT}, for a body that may be too large to hold. */
  static final String FILE = "file";

  private final Schemas schemas;
  private final Operation operation;
  private final List<Parameter> parameters = new ArrayList<>();
  private @Nullable APIResponse lastReply;

  Description(Schemas schemas, String id, String summary) {
    this.schemas = schemas;
    operation = createOperation().operationId(id).summary(summary).responses(createAPIResponses());
  }

  Description tag(String tag) {
    operation.tags(List.of(tag));
    return this;
  }

  Description note(String text) {
    String before = operation.getDescription();
    operation.description(before == null ? text : before + " " + text);
    return this;
  }

  /** Adds optional parameters that several operations share. */
  Description with(String... keys) {
    List.of(keys).forEach(key -> parameters.add(createParameter().ref(key)));
    return this;
  }

  Description with(List<Parameter> given) {
    parameters.addAll(given);
    return this;
  }

  /** Adds an optional text parameter of this operation alone. */
  Description query(String name, String text) {
    return with(List.of(query(name, text, PrimitiveSchemas.string())));
  }

  static Parameter query(String name, String text, Schema schema) {
    return createParameter().name(name).in(Parameter.In.QUERY).description(text).schema(schema);
  }

  /** Puts parameters ahead of the Idempotency-Key. Generated clients depend on their order. */
  Description beforeKey(List<Parameter> given) {
    int key =
        parameters.stream()
            .map(each -> String.valueOf(each.getRef()))
            .toList()
            .indexOf("#/components/parameters/Idempotency-Key");
    parameters.addAll(key < 0 ? parameters.size() : key, given);
    return this;
  }

  /** Generators take the first media type, and under plain JSON their empty lists are dropped. */
  Description body(String schema) {
    return body(JSON, schema).body(FHIR_JSON, schema);
  }

  Description body(String mediaType, String schema) {
    if (operation.getRequestBody() == null) {
      operation.requestBody(createRequestBody().required(true).content(createContent()));
    }
    add(operation.getRequestBody().getContent(), mediaType, schema);
    return this;
  }

  Description bodyIsOptional() {
    operation.getRequestBody().required(false);
    return this;
  }

  /** Adds a reply with a FHIR resource. */
  Description reply(int status, String text, String schema) {
    return reply(status, text).as(FHIR_JSON, schema);
  }

  /** Adds a reply that has no body, unless {@link #as} follows. */
  Description reply(int status, String text) {
    lastReply = createAPIResponse().description(text);
    operation.getResponses().addAPIResponse(Integer.toString(status), lastReply);
    return this;
  }

  /** Gives the last reply a further form. */
  Description as(String mediaType, String schema) {
    APIResponse reply = lastReply();
    if (reply.getContent() == null) {
      reply.content(createContent());
    }
    add(reply.getContent(), mediaType, schema);
    return this;
  }

  /** Names headers of the last reply. */
  Description headers(String... names) {
    List.of(names).forEach(name -> lastReply().addHeader(name, createHeader().ref(name)));
    return this;
  }

  Description errors(int... statuses) {
    for (int status : statuses) {
      operation
          .getResponses()
          .addAPIResponse(Integer.toString(status), createAPIResponse().ref("Error" + status));
    }
    return this;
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

  private APIResponse lastReply() {
    if (lastReply == null) {
      throw new IllegalStateException(operation.getOperationId() + " has no reply yet");
    }
    return lastReply;
  }

  private void add(Content content, String mediaType, String name) {
    Schema schema =
        switch (name) {
          case TEXT -> PrimitiveSchemas.string();
          case FILE -> PrimitiveSchemas.string().format("binary");
          default -> schemas.ref(name);
        };
    content.addMediaType(mediaType, createMediaType().schema(schema));
  }
}
