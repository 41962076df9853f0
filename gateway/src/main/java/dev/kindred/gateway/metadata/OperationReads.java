package dev.kindred.gateway.metadata;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.Page;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import io.smallrye.mutiny.Uni;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads and searches the definitions of Kindred's own operations. */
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
    Set<String> known = new HashSet<>(ELEMENT_BY_PARAMETER.keySet());
    known.addAll(List.of(PageSize.PARAMETER, Offset.PARAMETER, Cursor.PARAMETER));
    Screened screened = request.requireOnlyParameters(known);
    Query query = screened.query();
    List<ListedDefinition> matches =
        served().stream()
            .filter(each -> matches(each, query))
            .map(each -> new ListedDefinition(each, Release.R5, () -> each))
            .toList();
    Page page = DefinitionSearch.page(matches, query, request.base(), ListedDefinition::resource);
    return FhirReply.of(
        200,
        new BundleWriter("searchset")
            .page(page, request.base() + "/OperationDefinition", query, page.next())
            .notes(screened.notes(), request.replyRelease())
            .bytes());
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
