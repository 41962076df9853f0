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
import dev.kindred.api.subscription.Topic;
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
import java.util.function.Function;

/**
 * Reads and searches resources that come with Kindred.
 *
 * @param since the oldest release that serves them
 * @param elements the element that each search parameter goes by
 */
record BuiltInReads(
    String type,
    Release since,
    Map<String, String> elements,
    Function<Release, List<ObjectNode>> served) {
  /** Without the overloads, whose ids are Kindred's inner names. */
  static final BuiltInReads OPERATIONS =
      new BuiltInReads(
          "OperationDefinition",
          Release.R4,
          Map.of("_id", "id", "url", "url", "code", "code"),
          release ->
              OperationDefinition.all().stream()
                  .filter(OperationDefinition::isKindredsOwn)
                  .map(own -> own.resource().deepCopy().remove(List.of("overload")))
                  .toList());

  static final BuiltInReads TOPICS =
      new BuiltInReads(
          Topic.TYPE,
          Release.R4B,
          Map.of("_id", "id", "url", "url", "status", "status"),
          Topic::all);

  Uni<FhirReply> answer(FhirRequest request) {
    if (request.replyRelease().isOlderThan(since)) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          type + " is served from " + since.name() + " on; use /fhir/" + type);
    }
    return Uni.createFrom()
        .item(request.route().interaction().isOnInstance() ? read(request) : search(request));
  }

  private FhirReply read(FhirRequest request) {
    request.requireOnlyParameters(Set.of());
    List<ObjectNode> all = served.apply(request.replyRelease());
    List<String> ids = all.stream().map(each -> each.path("id").asText()).toList();
    String id = request.route().id();
    if (!ids.contains(id)) {
      throw Refusal.of(
          404,
          IssueType.NOT_FOUND,
          "No " + type + " has the id " + Issue.quote(id) + "; " + Nearest.advice(id, ids));
    }
    return FhirReply.of(200, all.get(ids.indexOf(id)));
  }

  private FhirReply search(FhirRequest request) {
    Set<String> known = new HashSet<>(elements.keySet());
    known.addAll(List.of(PageSize.PARAMETER, Offset.PARAMETER, Cursor.PARAMETER));
    Screened screened = request.requireOnlyParameters(known);
    Query query = screened.query();
    List<ListedDefinition> matches =
        served.apply(request.replyRelease()).stream()
            .filter(each -> matches(each, query))
            .map(each -> new ListedDefinition(each, Release.R5, () -> each))
            .toList();
    Page page = DefinitionSearch.page(matches, query, request.base(), ListedDefinition::resource);
    return FhirReply.of(
        200,
        new BundleWriter("searchset")
            .page(page, request.base() + "/" + type, query, page.next())
            .notes(screened.notes(), request.replyRelease())
            .bytes());
  }

  private boolean matches(ObjectNode resource, Query query) {
    return elements.entrySet().stream()
        .allMatch(
            parameter ->
                query.all(parameter.getKey()).stream()
                    .allMatch(
                        anyOf ->
                            List.of(anyOf.split(",", -1))
                                .contains(resource.path(parameter.getValue()).asText())));
  }
}
