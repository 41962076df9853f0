package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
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
    List<Map.Entry<String, String>> query =
        request.query().without(Query.FORMAT_PARAMETERS).parameters().stream()
            .map(one -> Map.entry(one.name(), one.value()))
            .toList();
    JsonNode body = request.body().length == 0 ? null : RequestBody.resource(request, "Parameters");
    Set<String> known = OperationDefinition.of(request.route().interaction()).inputs();
    query.forEach(parameter -> requireKnown(parameter.getKey(), known));
    if (body != null && body.path("parameter").isArray()) {
      body.path("parameter")
          .forEach(parameter -> requireKnown(parameter.path("name").asText(), known));
    }
    return new ValueSetRequest(
        terminology, request.replyRelease() == Release.R5, query, body, instance);
  }

  private static void requireKnown(String name, Set<String> known) {
    if (!known.contains(name)) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          name,
          "not a parameter that Kindred takes here; " + Nearest.advice(name, known));
    }
  }
}
