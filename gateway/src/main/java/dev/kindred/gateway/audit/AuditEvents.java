package dev.kindred.gateway.audit;

import dev.kindred.api.audit.AuditEvent;
import dev.kindred.api.audit.AuditSearch;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.api.rest.Screened;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.search.PageMerge;
import dev.kindred.gateway.search.Pages;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads and searches AuditEvent, from the trails of both services. */
@Singleton
public class AuditEvents implements InteractionHandlers<FhirRequest> {
  private static final Comparator<Page.Hit> OLDEST_FIRST =
      Comparator.comparingLong(hit -> hit.position().path(0).asLong());

  private final Services services;

  AuditEvents(Services services) {
    this.services = services;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(
        this::answer, Interaction.SEARCH_AUDIT, Interaction.READ_AUDIT);
  }

  private Uni<FhirReply> answer(FhirRequest request) {
    if (!AuditEvent.isServedIn(request.replyRelease())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "AuditEvent is not served in this release; use %s or %s"
              .formatted(request.baseOf(Release.R5), request.baseOf(Release.R4)));
    }
    if (request.route().interaction() == Interaction.READ_AUDIT) {
      return read(request);
    }
    Screened screened = AuditSearch.screened(request);
    return merged(request, screened.query())
        .map(
            merge ->
                FhirReply.of(
                    200,
                    new BundleWriter("searchset")
                        .page(
                            merge.page(),
                            request.base() + "/" + AuditEvent.TYPE,
                            screened.query(),
                            merge.next())
                        .notes(screened.notes(), request.replyRelease())
                        .bytes()));
  }

  private Uni<FhirReply> read(FhirRequest request) {
    request.requireOnlyParameters(Set.of());
    return merged(request, Query.EMPTY)
        .map(merge -> merge.page().hits().stream().findFirst().orElseThrow(() -> notFound(request)))
        .chain(
            hit ->
                Offload.parsing(
                    hit.entry().length,
                    () -> FhirReply.of(200, JsonReader.readTrusted(hit.entry()).path("resource"))));
  }

  /** A search travels as a form, since a cursor can take it past the limit on a URL. */
  private static FhirRequest asked(FhirRequest request, Query query) {
    return request.route().interaction().isOnInstance()
        ? request
        : request.derived(
            Route.of("POST", AuditEvent.TYPE + "/_search"), query, Map.of(), new byte[0]);
  }

  private static Refusal notFound(FhirRequest request) {
    return Refusal.notFound(request.route().path().substring(1));
  }

  private Uni<PageMerge> merged(FhirRequest request, Query query) {
    Map<String, Function<Query, Uni<Page>>> trails = new LinkedHashMap<>();
    for (Service service : services.all()) {
      trails.put(
          Integer.toString(trails.size()),
          own -> service.fetch(ServiceRequest.part(asked(request, own))).map(PageMessage::decode));
    }
    return Pages.merged(
        trails,
        query,
        query.all("_sort").contains("date") ? OLDEST_FIRST : OLDEST_FIRST.reversed());
  }
}
