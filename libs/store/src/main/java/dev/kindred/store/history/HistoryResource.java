package dev.kindred.store.history;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** A page of one type's history, which the gateway merges with the others. */
@Path("/")
@Cancellable(false)
public class HistoryResource {
  private final Endpoint endpoint;
  private final ListHistory history;

  HistoryResource(Endpoint endpoint, ListHistory history) {
    this.endpoint = endpoint;
    this.history = history;
  }

  @GET
  @Path(InternalRoutes.PAGES + "/{type}/_history")
  public Uni<Response> page(HttpServerRequest http) {
    return endpoint.serve(
        http, InternalRoutes.PAGES, call -> history.page(call).map(PageMessage::reply));
  }
}
