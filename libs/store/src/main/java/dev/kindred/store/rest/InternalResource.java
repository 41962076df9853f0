package dev.kindred.store.rest;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Digest;
import dev.kindred.store.history.ListHistory;
import dev.kindred.store.search.SearchType;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.concurrent.atomic.AtomicReference;
import org.jboss.resteasy.reactive.server.Cancellable;
import org.jspecify.annotations.Nullable;

/** What a service offers the gateway alone; see {@link InternalRoutes}. */
@Path("/")
@Cancellable(false)
public class InternalResource {
  private final Endpoint endpoint;
  private final Catalogs catalogs;
  private final SearchType search;
  private final ListHistory history;
  private final AtomicReference<@Nullable EncodedOffer> offer = new AtomicReference<>();

  private record EncodedOffer(int generation, byte[] json, String etag) {}

  InternalResource(Endpoint endpoint, Catalogs catalogs, SearchType search, ListHistory history) {
    this.history = history;
    this.endpoint = endpoint;
    this.catalogs = catalogs;
    this.search = search;
  }

  @GET
  @Path(InternalRoutes.OFFER)
  public Uni<Response> offer(@HeaderParam("If-None-Match") @Nullable String known) {
    // Without its database the service answers no search, but can still say what it offers.
    return catalogs
        .check()
        .map(Catalogs.Checked::generation)
        .onFailure(Refusal.class)
        .recoverWithItem(catalogs::lastLoaded)
        .map(generation -> offerOf(generation, known));
  }

  private Response offerOf(CatalogGeneration generation, @Nullable String known) {
    SearchCatalog catalog = generation.catalog();
    EncodedOffer current = offer.get();
    if (current == null || current.generation() != catalog.generation()) {
      byte[] json = ServiceCapabilities.of(catalog, generation.enforcement().library()).encode();
      current = new EncodedOffer(catalog.generation(), json, '"' + Digest.sha256(json) + '"');
      offer.set(current);
    }
    return Endpoint.response(
        (current.etag().equals(known) ? FhirReply.empty(304) : InternalRoutes.reply(current.json()))
            .withHeader("ETag", current.etag())
            .withHeader(InternalRoutes.REVISION_HEADER, Long.toString(generation.revision())));
  }

  @POST
  @Path(InternalRoutes.PAGES + "/{type}/_search")
  public Uni<Response> searchPage(HttpServerRequest http) {
    return endpoint.serve(
        http,
        InternalRoutes.PAGES,
        call -> search.page(call).map(page -> InternalRoutes.reply(PageMessage.encode(page))));
  }

  @POST
  @Path(InternalRoutes.SELECTIONS + "/{type}/_search")
  public Uni<Response> selection(HttpServerRequest http) {
    return endpoint.serve(
        http, InternalRoutes.SELECTIONS, call -> search.select(call).map(InternalRoutes::reply));
  }

  @GET
  @Path(InternalRoutes.PAGES + "/{type}/_history")
  public Uni<Response> historyPage(HttpServerRequest http) {
    return endpoint.serve(
        http,
        InternalRoutes.PAGES,
        call -> history.page(call).map(page -> InternalRoutes.reply(PageMessage.encode(page))));
  }
}
