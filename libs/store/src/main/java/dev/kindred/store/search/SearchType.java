package dev.kindred.store.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.NameSelection;
import dev.kindred.api.search.ParameterNames;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.search.Total;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.RecordFinder;
import dev.kindred.store.records.RecordSelector;
import dev.kindred.store.records.VersionPage;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The search of one resource type (FHIR http.html#search). */
@Singleton
public class SearchType implements InteractionHandlers<Call> {

  private final Catalogs catalogs;

  SearchType(Catalogs catalogs) {
    this.catalogs = catalogs;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.SEARCH_TYPE, this::answer);
  }

  private Uni<FhirReply> answer(Call call) {
    return searching(call, catalog -> answer(call, catalog));
  }

  private <T> Uni<T> searching(Call call, Function<SearchCatalog, Uni<T>> search) {
    return catalogs.searching(
        call.type(),
        names(call).usedIn(call.type(), call.request().query()),
        call.request().query(),
        search);
  }

  private static Uni<FhirReply> answer(Call call, SearchCatalog catalog) {
    FhirRequest request = call.request();
    Screened screened = screen(call, catalog, Leniency.of(request));
    String url = request.base() + "/" + call.type().fhirName();
    return page(call, catalog, screened.query())
        .map(
            page ->
                FhirReply.of(
                    200,
                    new BundleWriter("searchset")
                        .page(page, url, screened.query(), page.next())
                        .notes(page.notesAfter(screened.notes()), request.replyRelease())
                        .bytes()));
  }

  /** The bare page, for the gateway to merge with others; with an offset, what that passes over. */
  public Uni<Page> page(Call call) {
    return searching(
        call,
        catalog -> {
          Query query = screen(call, catalog, Leniency.NONE).query();
          return Offset.of(query) == 0
              ? page(call, catalog, query)
              : parse(call, catalog, query)
                  .chain(
                      search ->
                          RecordFinder.positions(
                              call.session(), call.caller(), search, call.request().memory()))
                  .map(Page::ofPositions);
        });
  }

  /** The names that a {@link NameSelection} asks for, a line each. */
  public Uni<byte[]> select(Call call) {
    Query query = call.request().query();
    Call plain =
        new Call(
            call.request().withQuery(NameSelection.removedFrom(query)),
            call.caller(),
            call.session());
    NameSelection asked = NameSelection.in(query);
    NameSelection selection = asked.withParameter(names(call).r5(call.type(), asked.parameter()));
    Set<String> codes = new HashSet<>(names(call).usedIn(call.type(), plain.request().query()));
    codes.add(selection.parameter());
    return catalogs
        .searching(
            call.type(),
            codes,
            query,
            catalog -> {
              catalog.requireReady(call.type(), selection.parameter());
              return parse(call, catalog, screen(plain, catalog, Leniency.NONE).query())
                  .chain(
                      search ->
                          RecordSelector.select(call.session(), call.caller(), search, selection));
            })
        .map(names -> String.join("\n", names).getBytes(UTF_8));
  }

  private static Screened screen(Call call, SearchCatalog catalog, Leniency leniency) {
    return SearchNames.screen(
        call.request().query(),
        names(call).own(call.type(), catalog.of(call.type())).keySet(),
        call.type().fhirName(),
        leniency);
  }

  private static Uni<Search> parse(Call call, SearchCatalog catalog, Query query) {
    return Offload.bySize(
        call.request().body().length,
        () -> Search.parse(catalog, call.type(), query, call.request().release()));
  }

  private static ParameterNames names(Call call) {
    return ParameterNames.of(call.request().release());
  }

  private static Uni<Page> page(Call call, SearchCatalog catalog, Query query) {
    return parse(call, catalog, query)
        .chain(
            search ->
                matches(call, search)
                    .chain(
                        page -> RecordFinder.withNote(call.session(), call.caller(), search, page)))
        .chain(
            page ->
                MergedPatients.noteOn(page, call.session(), call.caller(), query, catalog.bases()));
  }

  private static Uni<Page> matches(Call call, Search search) {
    if (search.count() == 0) {
      return counted(call, search, new Page(List.of(), false, null));
    }
    return RecordFinder.find(call.session(), call.caller(), search, call.request().memory())
        .chain(slice -> page(call.request(), search, slice))
        .chain(page -> withTotalIfAsked(call, search, page));
  }

  private static Uni<Page> withTotalIfAsked(Call call, Search search, Page page) {
    return search.total() == Total.COUNTED && page.total() == null
        ? counted(call, search, page)
        : Uni.createFrom().item(page);
  }

  private static Uni<Page> page(FhirRequest request, Search search, VersionPage slice) {
    return BoundedConversion.forReply(
        request,
        slice.size(),
        () ->
            slice.page(
                search.isFromStart() && search.total() != Total.NONE,
                version ->
                    BundleEntry.match(
                        request.base(),
                        version.stamp(),
                        version.resource(request.replyRelease()))));
  }

  private static Uni<Page> counted(Call call, Search search, Page page) {
    return RecordFinder.count(call.session(), call.caller(), search).map(page::withTotal);
  }
}
