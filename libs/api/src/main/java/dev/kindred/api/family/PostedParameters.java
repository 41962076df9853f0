package dev.kindred.api.family;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the Parameters that is posted to an operation on a family. */
public final class PostedParameters {
  private PostedParameters() {}

  /** The request, with the posted values in its query and no body. */
  public static FhirRequest inQuery(FhirRequest request) {
    return request.body().length == 0
        ? request
        : request.derived(
            request.route(),
            request.query().and(values(request, RequestBody.resource(request, "Parameters"), -1)),
            request.headers(),
            new byte[0]);
  }

  /** The values of all parameters but the one at {@code skipped}. */
  public static Query values(FhirRequest request, JsonNode parameters, int skipped) {
    Set<String> known = OperationDefinition.allowedParameters(request.route().interaction());
    List<Query.Parameter> values = new ArrayList<>();
    List<JsonNode> all = parameters.path("parameter").valueStream().toList();
    for (int i = 0; i < all.size(); i++) {
      if (i == skipped) {
        continue;
      }
      JsonNode parameter = all.get(i);
      List<JsonNode> given = valuesOf(parameter);
      String name = parameter.path("name").asText();
      if (given.size() == 1 && given.get(0).isValueNode()) {
        values.add(new Query.Parameter(name, given.get(0).asText()));
      } else if (known.contains(name) || !Leniency.of(request).ignores(name)) {
        throw Refusal.ofElement(
            IssueType.INVALID,
            "Parameters.parameter[" + i + "]",
            "found no simple value; allowed: one, such as valueString");
      }
    }
    return new Query(values);
  }

  /** What one parameter has as {@code value[x]}. */
  public static List<JsonNode> valuesOf(JsonNode parameter) {
    return parameter
        .propertyStream()
        .filter(property -> property.getKey().startsWith("value"))
        .map(Map.Entry::getValue)
        .toList();
  }
}
