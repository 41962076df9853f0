package dev.kindred.store.family;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.family.Proband;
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
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.http.Offload;
import dev.kindred.store.convert.Convert;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the records that are posted to be drawn. */
public final class PostedInput {
  private PostedInput() {}

  /**
   * Draws the posted records. From R4 on, what a drawing reads has one shape, so the records need
   * not be valid. Older ones are converted first, and have to be.
   */
  public static Uni<FhirReply> records(
      FhirRequest request, BiFunction<FhirRequest, JsonNode, FhirReply> draw) {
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
    return Convert.answer(conversion)
        .map(FhirReply::body)
        .chain(
            r5 ->
                Offload.parsingAside(
                    r5.length, () -> draw.apply(request, JsonReader.readTrusted(r5))));
  }

  /** The patient that a request names among the posted ones, if it names one. */
  public static @Nullable String patient(FhirRequest request) {
    return request
        .query()
        .single(Proband.PATIENT)
        .map(text -> Ids.isValid(text) ? "Patient/" + text : text)
        .orElse(null);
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
        request.withQuery(request.query().and(PostedParameters.values(body, at))),
        all.path(at).path("resource"));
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
