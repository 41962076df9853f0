package dev.kindred.store.family;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.family.Proband;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.Offload;
import dev.kindred.store.convert.Convert;
import io.smallrye.mutiny.Uni;
import java.util.List;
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
    FhirRequest toR5 =
        request.withReleases(
            new Releases(request.release(), Release.R5, request.releases().base()));
    return BoundedConversion.ofRequest(
        toR5,
        request.body().length,
        () -> {
          Offload.leaveTheLoop();
          return draw.apply(request, inR5(toR5, tree(request)));
        });
  }

  /** A Bundle's resources of other types stay as they are: few of them could be converted. */
  private static JsonNode inR5(FhirRequest request, JsonNode body) {
    ArrayNode others = Json.array();
    if (body.path("entry") instanceof ArrayNode entries
        && body.path("resourceType").asText().equals("Bundle")) {
      entries.valueStream().filter(PostedInput::isOfOtherType).forEach(others::add);
      if (entries.removeIf(PostedInput::isOfOtherType).isEmpty()) {
        ((ObjectNode) body).remove("entry");
      }
    }
    ObjectNode converted = Convert.converted(request, body);
    return others.isEmpty()
        ? converted
        : converted.set("entry", converted.withArrayProperty("entry").addAll(others));
  }

  private static boolean isOfOtherType(JsonNode entry) {
    String type = entry.path("resource").path("resourceType").asText();
    return !type.isEmpty() && StoredType.named(type).isEmpty() && !type.equals("FamilyHistory");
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
        request.withQuery(request.query().and(PostedParameters.values(request, body, at))),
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
