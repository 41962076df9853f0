package dev.kindred.gateway.history;

import dev.kindred.api.history.History;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.search.Pages;
import dev.kindred.gateway.search.SearchScope;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.InteractionHandlers;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The history of all types (FHIR http.html#history). */
@Singleton
public class SystemHistory implements InteractionHandlers<FhirRequest> {
  private static final Comparator<Page.Hit> BY_TIME =
      Comparator.comparingLong(hit -> hit.position().path(0).asLong());

  private final Services services;

  SystemHistory(Services services) {
    this.services = services;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.HISTORY_SYSTEM, this::answer);
  }

  private Uni<FhirReply> answer(FhirRequest request) {
    Set<String> known = new HashSet<>(History.PARAMETERS);
    known.add(SearchScope.TYPE);
    Query query = Leniency.of(request).screenTypes(History.screened(request, known)).query();
    Set<StoredType> listed = SearchScope.listed(query);
    return Pages.merged(
            listed.isEmpty() ? List.of(StoredType.values()) : List.copyOf(listed),
            query.without(Query.FORMAT_PARAMETERS),
            History.isOldestFirst(query) ? BY_TIME : BY_TIME.reversed(),
            (type, own) ->
                services
                    .owning(type)
                    .fetch(ServiceRequest.historyPage(request, type, own))
                    .map(PageMessage::decode))
        .map(
            merge ->
                FhirReply.of(
                    200,
                    new BundleWriter("history")
                        .page(merge.page(), request.base() + "/_history", query, merge.next())
                        .bytes()));
  }
}
