package dev.kindred.fmh.dstu1;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.dstu1.FamilyHistorySearch;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.search.Total;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.RecordFinder;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.VersionPage;
import dev.kindred.store.rest.Call;
import dev.kindred.store.rest.Dstu1Handlers;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Reads and searches FamilyHistory, each from one snapshot of the database. */
@Singleton
class FamilyHistoryReads implements Dstu1Handlers {
  private final Catalogs catalogs;

  FamilyHistoryReads(Catalogs catalogs) {
    this.catalogs = catalogs;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.ofEntries(
        Map.entry(Interaction.READ, this::read),
        Map.entry(Interaction.VREAD, this::read),
        Map.entry(Interaction.SEARCH_TYPE, this::search));
  }

  Uni<FhirReply> read(Call call) {
    FhirRequest request = call.request();
    request.requireOnlyParameters(Set.of("_summary"));
    return inSnapshot(call, this::current).chain(family -> reply(request, family));
  }

  private Uni<StoredFamilyHistory> current(Call call) {
    String id = call.route().id();
    FamilyHistoryLoader loader = new FamilyHistoryLoader(call, catalogs.current().bases());
    return RecordReader.current(
            call.session(), call.caller(), StoredType.LIST, id, call.request().memory())
        .chain(found -> loader.listed(found.map(Version::live).stream().toList()))
        .chain(loader::load)
        .map(
            found ->
                found.stream()
                    .findFirst()
                    .orElseThrow(() -> Refusal.notFound(FamilyHistoryHead.TYPE + "/" + id)));
  }

  private static Uni<FhirReply> reply(FhirRequest request, StoredFamilyHistory family) {
    if (request.route().interaction() == Interaction.VREAD
        && !request.route().versionId().equals(family.versionId())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "%s is at version %s, and only that can be read as a whole; its List and members have their histories at /fhir"
              .formatted(family.reference(), family.versionId()));
    }
    if (HttpConditions.of(request).isUnchanged(family.reference(), family.state())) {
      return Uni.createFrom().item(family.named(FhirReply.empty(304), request.base()));
    }
    return Offload.parsing(
        family.size(),
        () -> family.named(FhirReply.of(200, family.resource(request.release())), request.base()));
  }

  Uni<FhirReply> search(Call call) {
    FhirRequest request = call.request();
    Screened screened =
        SearchNames.screen(
            request.query(),
            FamilyHistorySearch.parameters(request.release()).keySet(),
            FamilyHistoryHead.TYPE,
            Leniency.of(request));
    Query ofLists = ofLists(screened.query());
    return Offload.bySize(
            request.body().length,
            () -> Search.parse(catalogs.current(), StoredType.LIST, ofLists, request.release()))
        .chain(search -> inSnapshot(call, within -> bundle(within, search, screened)));
  }

  /** Only {@code patient} leads the index, and a family history's subject is its patient. */
  private static Query ofLists(Query query) {
    return new Query(
            query.parameters().stream()
                .map(
                    given ->
                        new Query.Parameter(
                            given.name().replaceFirst("^subject\\b", "patient"), given.value()))
                .toList())
        .with("code", FamilyHistoryHead.CODE_SEARCH);
  }

  private Uni<FhirReply> bundle(Call call, Search search, Screened screened) {
    FhirRequest request = call.request();
    FamilyHistoryLoader loader = new FamilyHistoryLoader(call, catalogs.current().bases());
    Uni<VersionPage> found =
        search.count() == 0
            ? Uni.createFrom().item(new VersionPage(List.of(), false))
            : RecordFinder.find(call.session(), call.caller(), search, request.memory());
    return found.chain(
        slice ->
            loader
                .listed(slice.versions().stream().map(VersionPage.Placed::version).toList())
                .chain(lists -> loadPage(call, search, slice, loader, lists))
                .chain(page -> RecordFinder.withNote(call.session(), call.caller(), search, page))
                .chain(
                    page ->
                        MergedPatients.noteOn(
                            page,
                            call.session(),
                            call.caller(),
                            screened.query(),
                            catalogs.current().bases()))
                .map(page -> searchset(request, screened, slice, page)));
  }

  private static Uni<Page> loadPage(
      Call call,
      Search search,
      VersionPage slice,
      FamilyHistoryLoader loader,
      List<FamilyHistoryLoader.Listed> lists) {
    return loader
        .load(lists)
        .chain(families -> page(call, search, slice, families, families.size() < lists.size()));
  }

  private static FhirReply searchset(
      FhirRequest request, Screened screened, VersionPage slice, Page page) {
    // Past the last match there may be Lists of several subjects, which are none.
    Optional<JsonNode> next =
        page.next().or(() -> slice.more() ? Optional.of(last(slice)) : Optional.empty());
    return FhirReply.of(
        200,
        new BundleWriter("searchset")
            .page(page, request.base() + "/" + FamilyHistoryHead.TYPE, screened.query(), next)
            .notes(page.notesAfter(screened.notes()), request.replyRelease())
            .bytes());
  }

  private static JsonNode last(VersionPage slice) {
    return slice.versions().get(slice.versions().size() - 1).position();
  }

  private static Uni<Page> page(
      Call call,
      Search search,
      VersionPage slice,
      List<StoredFamilyHistory> families,
      boolean cut) {
    Map<String, StoredFamilyHistory> byId = new HashMap<>();
    families.forEach(family -> byId.put(family.list().id(), family));
    VersionPage shown =
        new VersionPage(
            slice.versions().stream()
                .filter(each -> byId.containsKey(each.version().stamp().id()))
                .toList(),
            slice.more() || cut);
    boolean first = search.isFromStart() && search.total() != Total.NONE && search.count() > 0;
    return Offload.parsing(
            families.stream().mapToLong(StoredFamilyHistory::size).sum(),
            () ->
                shown.page(
                    first,
                    list -> entry(call.request(), requireNonNull(byId.get(list.stamp().id())))))
        .chain(
            page ->
                page.total() == null && (search.count() == 0 || search.total() == Total.COUNTED)
                    ? RecordFinder.count(call.session(), call.caller(), search).map(page::withTotal)
                    : Uni.createFrom().item(page));
  }

  private static byte[] entry(FhirRequest request, StoredFamilyHistory family) {
    ObjectNode rest = Json.object();
    rest.putObject("search").put("mode", "match");
    return BundleEntry.of(
        request.base() + "/" + family.reference(), family.resource(request.release()), rest);
  }

  private static <T> Uni<T> inSnapshot(Call call, Function<Call, Uni<T>> work) {
    return call.session()
        .transaction(
            session ->
                session
                    .command("set transaction isolation level repeatable read, read only")
                    .chain(() -> work.apply(new Call(call.request(), call.caller(), session))));
  }
}
