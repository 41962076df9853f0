package dev.kindred.fmh.subscription;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Permission;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.Page;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.search.Sort;
import dev.kindred.api.subscription.Notification;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.api.subset.Subset;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.Timestamps;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads and searches subscriptions, and answers {@code $status}. */
@Singleton
class SubscriptionReads implements InteractionHandlers<Call> {
  /** A subscription may be many times as large as a usual record. */
  private static final int MAX_PAGE = 200;

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.READ_SUBSCRIPTION, SubscriptionReads::read,
        Interaction.SEARCH_SUBSCRIPTIONS, SubscriptionReads::search,
        Interaction.SUBSCRIPTION_STATUS, SubscriptionReads::status,
        Interaction.SUBSCRIPTIONS_STATUS, SubscriptionReads::statusOfAll);
  }

  private static SubscriptionStore store(Call call, Permission permission) {
    return SubscriptionStore.of(call.session(), call.request().grant(), permission);
  }

  private static Uni<FhirReply> read(Call call) {
    call.request().requireOnlyParameters(Subset.PARAMETERS);
    return store(call, Permission.READ)
        .read(call.route().id())
        .map(
            found ->
                versioned(FhirReply.of(200, found.resource(call.request().replyRelease())), found));
  }

  static FhirReply versioned(FhirReply reply, Subscription subscription) {
    return reply
        .withHeader("ETag", "W/\"" + subscription.version() + "\"")
        .withHeader("Last-Modified", Timestamps.httpDate(subscription.updated()));
  }

  private static Uni<FhirReply> search(Call call) {
    FhirRequest request = call.request();
    Set<String> others = new HashSet<>(SearchNames.RESULT_PARAMETERS);
    others.remove(Sort.PARAMETER);
    Set<String> known = new HashSet<>(others);
    known.addAll(SubscriptionTerms.SEARCH_PARAMETERS.keySet());
    Screened screened = request.requireOnlyParameters(known);
    Query query = screened.query();
    String url = request.base() + "/" + SubscriptionTerms.TYPE;
    return page(
            call,
            query.without(others),
            query,
            PageSize.of(query),
            one ->
                BundleEntry.match(
                    url + "/" + one.id(), Json.bytes(one.resource(request.replyRelease()))))
        .map(
            page ->
                FhirReply.of(
                    200,
                    new BundleWriter("searchset")
                        .page(page, url, query, page.next())
                        .notes(screened.notes(), request.replyRelease())
                        .bytes()));
  }

  private static Uni<FhirReply> status(Call call) {
    FhirRequest request = PostedParameters.inQuery(call.request());
    request.requireDefinedParameters();
    return store(call, Permission.READ)
        .read(call.route().id())
        .map(
            one ->
                statuses(
                    request,
                    Query.EMPTY,
                    new Page(List.of(hit(one, statusEntry(request, one))), false, 1L)));
  }

  private static Uni<FhirReply> statusOfAll(Call call) {
    FhirRequest request = PostedParameters.inQuery(call.request());
    Query query = request.requireDefinedParameters().query();
    List<Query.Parameter> criteria = new ArrayList<>();
    // Unlike a search's, its repeated parameters are alternatives.
    Map.of("id", "_id", "status", "status")
        .forEach(
            (name, searched) -> {
              if (!query.all(name).isEmpty()) {
                criteria.add(new Query.Parameter(searched, String.join(",", query.all(name))));
              }
            });
    return page(call, new Query(criteria), query, MAX_PAGE, one -> statusEntry(request, one))
        .map(page -> statuses(request, query, page));
  }

  private static FhirReply statuses(FhirRequest request, Query query, Page page) {
    return FhirReply.of(
        200,
        new BundleWriter("searchset")
            .page(page, request.base() + request.route().path(), query, page.next())
            .bytes());
  }

  private static byte[] statusEntry(FhirRequest request, Subscription one) {
    return Notification.without(one, Notification.Type.QUERY_STATUS, one.counted())
        .statusEntry(request.base(), request.replyRelease(), match());
  }

  private static Uni<Page> page(
      Call call, Query criteria, Query paging, int count, Function<Subscription, byte[]> entry) {
    String after =
        Cursor.in(
                paging,
                position -> position.path(0).isTextual() && Ids.isValid(position.path(0).asText()))
            .map(position -> position.path(0).asText())
            .orElse("");
    return store(call, Permission.SEARCH)
        .search(criteria, after, Offset.of(paging), Math.min(count, MAX_PAGE))
        .chain(
            found ->
                Offload.always(
                    () ->
                        new Page(
                            found.page().stream().map(one -> hit(one, entry.apply(one))).toList(),
                            found.more(),
                            found.total())));
  }

  private static Page.Hit hit(Subscription one, byte[] entry) {
    return new Page.Hit(one.reference(), one.version(), Json.array().add(one.id()), entry);
  }

  private static ObjectNode match() {
    return Json.object().set("search", Json.object().put("mode", "match"));
  }
}
