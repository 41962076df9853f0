package dev.kindred.gateway.family;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Reads what is posted to an operation on a family. */
final class PostedInput {
  private PostedInput() {}

  /** The request, with the values of a posted Parameters in its query. */
  static Uni<FhirRequest> withParameters(FhirRequest request) {
    if (request.body().length == 0) {
      return Uni.createFrom().item(request);
    }
    return Offload.parsing(
        request.body().length,
        () ->
            request.withQuery(
                request.query().and(values(RequestBody.resource(request, "Parameters"), -1))));
  }

  private static Query values(JsonNode parameters, int skipped) {
    List<Query.Parameter> values = new ArrayList<>();
    List<JsonNode> all = parameters.path("parameter").valueStream().toList();
    for (int i = 0; i < all.size(); i++) {
      if (i == skipped) {
        continue;
      }
      JsonNode parameter = all.get(i);
      List<JsonNode> given =
          parameter
              .propertyStream()
              .filter(property -> property.getKey().startsWith("value"))
              .map(Map.Entry::getValue)
              .toList();
      if (given.size() != 1 || !given.get(0).isValueNode()) {
        throw Refusal.ofElement(
            IssueType.INVALID,
            "Parameters.parameter[" + i + "]",
            "found no simple value; allowed: one, such as valueString");
      }
      values.add(new Query.Parameter(parameter.path("name").asText(), given.get(0).asText()));
    }
    return new Query(values);
  }

  /**
   * Draws the posted records. From R4 on, what a drawing reads has one shape, so the records need
   * not be valid. Older ones are converted first, and have to be.
   */
  static Uni<FhirReply> records(
      FhirRequest request, Services services, BiFunction<FhirRequest, JsonNode, FhirReply> draw) {
    if (!request.release().isOlderThan(Release.R4)) {
      return Offload.parsingAside(
          request.body().length, () -> unwrapped(request, tree(request), draw));
    }
    Map<String, String> headers = new HashMap<>(request.headers());
    headers.remove("Accept");
    FhirRequest conversion =
        request
            .derived(Route.of("POST", "$convert"), Query.EMPTY, headers, request.body())
            .withReleases(new Releases(request.release(), Release.R5, request.releases().base()));
    return services
        .holdingDefinitions()
        .fetch(ServiceRequest.of(conversion))
        .chain(
            r5 ->
                Offload.parsingAside(
                    r5.length, () -> draw.apply(request, JsonReader.readTrusted(r5))));
  }

  /** FHIR's client libraries wrap an operation's input in a Parameters. */
  private static FhirReply unwrapped(
      FhirRequest request, JsonNode body, BiFunction<FhirRequest, JsonNode, FhirReply> draw) {
    if (!body.path("resourceType").asText().equals("Parameters")) {
      return draw.apply(request, body);
    }
    JsonNode all = body.path("parameter");
    int at =
        IntStream.range(0, all.size())
            .filter(i -> all.path(i).path("name").asText().equals("resource"))
            .findFirst()
            .orElseThrow(
                () ->
                    Refusal.ofElement(
                        IssueType.REQUIRED,
                        "Parameters.parameter",
                        "found none named \"resource\"; allowed: one, with the Bundle to draw"));
    return draw.apply(
        request.withQuery(request.query().and(values(body, at))), all.path(at).path("resource"));
  }

  /** What XML cannot be read of would be missing from the drawing, unless it is a narrative. */
  private static JsonNode tree(FhirRequest request) {
    ParsedResource reading = RequestBody.reading(request);
    List<Issue> faults =
        reading.faults().stream()
            .filter(fault -> !ParsedResource.isAboutOrder(fault))
            .filter(fault -> !String.valueOf(fault.expression()).endsWith(".text.div"))
            .toList();
    return new ParsedResource(reading.tree(), faults).orRefusal();
  }
}
