package dev.kindred.gateway.metadata;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Reads and searches the definitions of Kindred's own operations. They are few, so a search has one
 * page.
 */
public final class OperationReads {
  private static final Map<String, String> ELEMENT_BY_PARAMETER =
      Map.of("_id", "id", "url", "url", "code", "code");

  private OperationReads() {}

  static Uni<FhirReply> answer(FhirRequest request) {
    if (request.replyRelease().isOlderThan(Release.R4)) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "OperationDefinition is served from R4 on; use /fhir/OperationDefinition");
    }
    return Uni.createFrom()
        .item(request.route().interaction().isOnInstance() ? read(request) : search(request));
  }

  /** Without the overloads, whose ids are Kindred's inner names. */
  private static List<ObjectNode> served() {
    return OperationDefinition.all().stream()
        .filter(OperationDefinition::isKindredsOwn)
        .map(own -> own.resource().deepCopy().remove(List.of("overload")))
        .toList();
  }

  private static FhirReply read(FhirRequest request) {
    request.requireOnlyParameters(Set.of());
    List<ObjectNode> all = served();
    List<String> ids = all.stream().map(each -> each.path("id").asText()).toList();
    String id = request.route().id();
    if (!ids.contains(id)) {
      throw Refusal.of(
          404,
          IssueType.NOT_FOUND,
          "No OperationDefinition has the id " + Issue.quote(id) + "; " + Nearest.advice(id, ids));
    }
    return FhirReply.of(200, all.get(ids.indexOf(id)));
  }

  private static FhirReply search(FhirRequest request) {
    request.requireOnlyParameters(ELEMENT_BY_PARAMETER.keySet());
    String url = request.base() + "/OperationDefinition";
    List<ObjectNode> matches =
        served().stream().filter(each -> matches(each, request.query())).toList();
    BundleWriter bundle =
        new BundleWriter("searchset")
            .page(
                new Page(List.of(), false, (long) matches.size()),
                url,
                request.query(),
                Optional.empty());
    for (ObjectNode match : matches) {
      ObjectNode mode = Json.object().set("search", Json.object().put("mode", "match"));
      bundle.entry(BundleEntry.of(url + "/" + match.path("id").asText(), Json.bytes(match), mode));
    }
    return FhirReply.of(200, bundle.bytes());
  }

  private static boolean matches(ObjectNode definition, Query query) {
    return ELEMENT_BY_PARAMETER.entrySet().stream()
        .allMatch(
            parameter ->
                query.all(parameter.getKey()).stream()
                    .allMatch(
                        anyOf ->
                            List.of(anyOf.split(",", -1))
                                .contains(definition.path(parameter.getValue()).asText())));
  }
}
