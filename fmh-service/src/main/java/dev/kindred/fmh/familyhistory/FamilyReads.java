package dev.kindred.fmh.familyhistory;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.edge.Offload;
import dev.kindred.fhir.familyhistory.Head;
import dev.kindred.fhir.familyhistory.HistorySearch;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.paging.BundleEntry;
import dev.kindred.fhir.paging.BundleWriter;
import dev.kindred.fhir.paging.Page;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.rest.FhirReply;
import dev.kindred.fhir.rest.FhirRequest;
import dev.kindred.fhir.rest.Interaction;
import dev.kindred.fhir.rest.Query;
import dev.kindred.fhir.search.Search;
import dev.kindred.fhir.search.SearchNames;
import dev.kindred.fhir.search.Total;
import dev.kindred.store.catalog.Catalogs;
import dev.kindred.store.interaction.Call;
import dev.kindred.store.records.RecordFinder;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.Slice;
import dev.kindred.store.records.Version;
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
class FamilyReads {
  private final Catalogs catalogs;

  FamilyReads(Catalogs catalogs) {
    this.catalogs = catalogs;
  }

  Uni<FhirReply> read(Call call) {
    FhirRequest request = call.request();
    request.requireOnlyParameters(Set.of("_summary"));
    return inSnapshot(call, this::current).chain(family -> reply(request, family));
  }

  private Uni<Family> current(Call call) {
    String id = call.route().id();
    FamilyLoader loader = new FamilyLoader(call, catalogs.current().bases());
    return RecordReader.current(
            call.session(), call.caller(), StoredType.LIST, id, call.request().memory())
        .chain(found -> loader.listed(found.map(Version::live).stream().toList()))
        .chain(loader::load)
        .map(
            found ->
                found.stream()
                    .findFirst()
                    .orElseThrow(
                        () ->
                            Refusal.of(
                                404,
                                IssueType.NOT_FOUND,
                                Head.TYPE + "/" + id + " does not exist")));
  }

  private static Uni<FhirReply> reply(FhirRequest request, Family family) {
    if (request.route().interaction() == Interaction.VREAD
        && !request.route().versionId().equals(family.versionId())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "%s is at version %s, and only that can be read as a whole; its List and members have their histories at /fhir"
              .formatted(family.reference(), family.versionId()));
    }
    if (request.header("If-None-Match").filter(family::isNamedBy).isPresent()) {
      return Uni.createFrom().item(family.named(FhirReply.empty(304), request.base()));
    }
    return Offload.parsing(
        family.size(),
        () -> family.named(FhirReply.of(200, family.resource(request.release())), request.base()));
  }

  Uni<FhirReply> search(Call call) {
    FhirRequest request = call.request();
    SearchNames.Screened screened =
        SearchNames.screen(
            request.query(),
            HistorySearch.parameters(request.release()).keySet(),
            Head.TYPE,
            request.preferences().lenient());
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
        .with("code", Head.CODE_SEARCH);
  }

  private Uni<FhirReply> bundle(Call call, Search search, SearchNames.Screened screened) {
    FhirRequest request = call.request();
    FamilyLoader loader = new FamilyLoader(call, catalogs.current().bases());
    Uni<Slice> found =
        search.count() == 0
            ? Uni.createFrom().item(new Slice(List.of(), false))
            : RecordFinder.find(call.session(), call.caller(), search, request.memory());
    return found.chain(
        slice ->
            loader
                .listed(slice.versions().stream().map(Slice.Placed::version).toList())
                .chain(
                    lists ->
                        loader
                            .load(lists)
                            .chain(
                                families ->
                                    page(
                                        call,
                                        search,
                                        slice,
                                        families,
                                        families.size() < lists.size())))
                .map(
                    page -> {
                      // Past the last match there may be Lists of several subjects, which are none.
                      Optional<JsonNode> next =
                          page.next()
                              .or(() -> slice.more() ? Optional.of(last(slice)) : Optional.empty());
                      return FhirReply.of(
                          200,
                          new BundleWriter("searchset")
                              .page(page, request.base() + "/" + Head.TYPE, screened.query(), next)
                              .notes(screened.notes(), request.replyRelease())
                              .bytes());
                    }));
  }

  private static JsonNode last(Slice slice) {
    return slice.versions().get(slice.versions().size() - 1).position();
  }

  private static Uni<Page> page(
      Call call, Search search, Slice slice, List<Family> families, boolean cut) {
    Map<String, Family> byId = new HashMap<>();
    families.forEach(family -> byId.put(family.list().id(), family));
    Slice shown =
        new Slice(
            slice.versions().stream()
                .filter(each -> byId.containsKey(each.version().stamp().id()))
                .toList(),
            slice.more() || cut);
    boolean first = search.after() == null && search.total() != Total.NONE && search.count() > 0;
    return Offload.parsing(
            families.stream().mapToLong(Family::size).sum(),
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

  private static byte[] entry(FhirRequest request, Family family) {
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
