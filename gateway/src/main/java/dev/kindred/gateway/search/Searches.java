package dev.kindred.gateway.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Target;
import dev.kindred.api.search.ParameterNames;
import dev.kindred.api.search.Sort;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.InteractionHandlers;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Function;

/** The searches that no one service can answer: across types, chained, or with includes. */
@Singleton
public class Searches implements InteractionHandlers<FhirRequest> {
  private final Services services;
  private final CapabilitiesCache capabilitiesCache;

  Searches(Services services, CapabilitiesCache capabilitiesCache) {
    this.services = services;
    this.capabilitiesCache = capabilitiesCache;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.ofEntries(
        Map.entry(Interaction.SEARCH_SYSTEM, this::answer),
        Map.entry(Interaction.SEARCH_COMPARTMENT, this::answer),
        Map.entry(Interaction.SEARCH_COMPARTMENT_TYPE, this::answer),
        Map.entry(Interaction.SEARCH_TYPE, this::ofOneType),
        Map.entry(Interaction.CREATE, this::conditionalWrite),
        Map.entry(Interaction.CONDITIONAL_UPDATE, this::conditionalWrite),
        Map.entry(Interaction.CONDITIONAL_PATCH, this::conditionalWrite),
        Map.entry(Interaction.CONDITIONAL_DELETE, this::conditionalWrite));
  }

  private Uni<FhirReply> ofOneType(FhirRequest request) {
    return reachesOut(request.query())
        ? answer(request)
        : capabilitiesCache
            .readyFor(request.route().type(), request.query(), request.memory())
            .chain(() -> services.passOn(request));
  }

  private Uni<FhirReply> conditionalWrite(FhirRequest request) {
    return withPlainCondition(request).chain(services::passOn);
  }

  /** Whether a search of one type needs more than its own service. */
  private static boolean reachesOut(Query query) {
    return query.parameters().stream()
        .anyMatch(parameter -> Chains.isChain(parameter.name()) || Include.isOne(parameter.name()));
  }

  private Uni<FhirReply> answer(FhirRequest request) {
    return lookups(request).chain(lookups -> search(request, lookups));
  }

  private static Uni<FhirReply> search(FhirRequest request, SearchLookups lookups) {
    SearchScope scope = SearchScope.of(request, lookups);
    return Includes.in(scope.query(), lookups)
        .chain(includes -> search(request, lookups, scope, includes));
  }

  private static Uni<FhirReply> search(
      FhirRequest request, SearchLookups lookups, SearchScope scope, Includes includes) {
    Query selecting =
        new Query(
            scope.query().parameters().stream()
                .filter(parameter -> !Include.isOne(parameter.name()))
                .toList());
    Inclusion inclusion = new Inclusion(lookups, request.base(), includes.notes());
    return Pages.merged(
            scope.types(),
            selecting,
            Sort.of(selecting).order(),
            (type, query) -> page(request, lookups, type, query))
        .chain(
            merge ->
                inclusion
                    .of(merge.page(), includes.all())
                    .map(
                        included -> searchset(request, scope, merge, included, inclusion.notes())));
  }

  private static FhirReply searchset(
      FhirRequest request,
      SearchScope scope,
      PageMerge merge,
      List<byte[]> included,
      Set<Issue> ofIncludes) {
    String url = request.base() + request.route().primaryPath();
    BundleWriter bundle =
        new BundleWriter("searchset").page(merge.page(), url, scope.query(), merge.next());
    included.forEach(bundle::entry);
    return FhirReply.of(
        200,
        bundle
            .notes(
                merge.page().noting(ofIncludes).notesAfter(scope.notes()), request.replyRelease())
            .bytes());
  }

  private static Uni<Page> page(
      FhirRequest request, SearchLookups lookups, StoredType type, Query query) {
    Uni<Query> confinement =
        request.route().interaction().target() == Target.COMPARTMENT
            ? Compartment.of(request.route().id(), type, lookups)
            : Uni.createFrom().item(Query.EMPTY);
    return confinement
        .chain(within -> Chains.resolve(lookups, type, query.and(within), Chains.Use.SEARCH))
        .chain(plain -> lookups.page(type, plain));
  }

  /** The search of a conditional reference, with its chains followed. */
  public Uni<Query> plain(FhirRequest origin, StoredType type, Query search) {
    return plain(origin, type, search, Chains.Use.CONDITION);
  }

  private Uni<Query> plain(FhirRequest origin, StoredType type, Query search, Chains.Use use) {
    return Chains.areIn(search)
        ? lookups(origin).chain(lookups -> Chains.resolve(lookups, type, search, use))
        : capabilitiesCache.readyFor(type, search, origin.memory()).replaceWith(search);
  }

  /** The same request, with the chains in its condition followed. */
  public Uni<FhirRequest> withPlainCondition(FhirRequest request) {
    Interaction interaction = request.route().interaction();
    Chains.Use use =
        interaction == Interaction.CREATE || interaction == Interaction.CONDITIONAL_UPDATE
            ? Chains.Use.CREATING_CONDITION
            : Chains.Use.CONDITION;
    Query search = ConditionalSearch.of(request).orElse(null);
    if (search == null) {
      return Uni.createFrom().item(request);
    }
    return plain(request, request.route().type(), search, use)
        .map(plain -> plain.equals(search) ? request : ConditionalSearch.replace(request, plain));
  }

  Uni<SearchLookups> lookups(FhirRequest request) {
    return capabilitiesCache
        .current(request.memory())
        .invoke(ServiceCapabilities::requireSameBases)
        .map(
            capabilities ->
                new SearchLookups(services, request, in(request.release(), capabilities)));
  }

  /** Chains and includes are read, and passed on, under the client's names. */
  private static ServiceCapabilities in(Release release, ServiceCapabilities capabilities) {
    Map<StoredType, NavigableMap<String, JsonNode>> renamed = new EnumMap<>(StoredType.class);
    capabilities
        .parameters()
        .forEach(
            (type, parameters) ->
                renamed.put(type, ParameterNames.of(release).own(type, parameters)));
    return new ServiceCapabilities(renamed, capabilities.profiles(), capabilities.bases());
  }
}
