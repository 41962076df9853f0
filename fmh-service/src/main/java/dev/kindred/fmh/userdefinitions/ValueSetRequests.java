package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.terminology.Terminology;
import dev.kindred.fhir.terminology.ValueSetRequest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts an HTTP call in the terms of terminology, which knows neither releases nor REST. */
final class ValueSetRequests {
  private ValueSetRequests() {}

  static ValueSetRequest of(
      FhirRequest request, Terminology terminology, @Nullable JsonNode instance) {
    Set<String> known = OperationDefinition.of(request.route().interaction()).inputs();
    List<Map.Entry<String, String>> query =
        request
            .requireOnlyParameters(known)
            .query()
            .without(Query.FORMAT_PARAMETERS)
            .parameters()
            .stream()
            .map(one -> Map.entry(one.name(), one.value()))
            .toList();
    JsonNode body = request.body().length == 0 ? null : RequestBody.resource(request, "Parameters");
    if (body != null && body.path("parameter") instanceof ArrayNode posted) {
      Query names =
          new Query(
              posted
                  .valueStream()
                  .map(one -> new Query.Parameter(one.path("name").asText(), ""))
                  .toList());
      request.withQuery(names).requireOnlyParameters(known);
      posted.removeIf(one -> !known.contains(one.path("name").asText()));
    }
    return new ValueSetRequest(
        terminology, request.replyRelease() == Release.R5, query, body, instance);
  }
}
