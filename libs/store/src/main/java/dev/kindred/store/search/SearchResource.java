package dev.kindred.store.search;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The steps of a search that the gateway merges or chains. It trims the result itself. */
@Path("/")
@Cancellable(false)
public class SearchResource {
  private final Endpoint endpoint;
  private final SearchType search;

  SearchResource(Endpoint endpoint, SearchType search) {
    this.endpoint = endpoint;
    this.search = search;
  }

  @POST
  @Path(InternalRoutes.PAGES + "/{type}/_search")
  public Uni<Response> page(HttpServerRequest http) {
    return endpoint.serve(
        http, InternalRoutes.PAGES, call -> search.page(call).map(PageMessage::reply));
  }

  @POST
  @Path(InternalRoutes.SELECTIONS + "/{type}/_search")
  public Uni<Response> selection(HttpServerRequest http) {
    return endpoint.serve(
        http, InternalRoutes.SELECTIONS, call -> search.select(call).map(InternalRoutes::reply));
  }
}
