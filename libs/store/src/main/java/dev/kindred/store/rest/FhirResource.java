package dev.kindred.store.rest;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.http.PublicBase;
import dev.kindred.http.RawRequest;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/**
 * A service's FHIR API; {@link Interaction} has its paths. Quarkus must not cancel work when a
 * client hangs up, which could leave a connection out of the pool: a read stops by its own {@code
 * Cancellation}, and a write goes on.
 */
@Path("/")
@Cancellable(false)
public class FhirResource {
  private static final String BELOW = "/{path:.+}";

  private final Endpoint endpoint;
  private final ServiceDispatcher dispatcher;

  FhirResource(Endpoint endpoint, ServiceDispatcher dispatcher) {
    this.endpoint = endpoint;
    this.dispatcher = dispatcher;
  }

  @GET
  @Path(PublicBase.PATH + BELOW)
  public Uni<Response> get(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, dispatcher::whole);
  }

  @POST
  @Path(PublicBase.PATH + BELOW)
  public Uni<Response> post(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, dispatcher::whole);
  }

  @PUT
  @Path(PublicBase.PATH + BELOW)
  public Uni<Response> put(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, dispatcher::whole);
  }

  @PATCH
  @Path(PublicBase.PATH + BELOW)
  public Uni<Response> patch(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, dispatcher::whole);
  }

  @DELETE
  @Path(PublicBase.PATH + BELOW)
  public Uni<Response> delete(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, dispatcher::whole);
  }

  /** Always a POST, so that the part of a client's GET can have a body. */
  @POST
  @Path(InternalRoutes.PARTS + "/{method:GET|POST}" + BELOW)
  public Uni<Response> part(HttpServerRequest http, @PathParam("method") String method) {
    return endpoint
        .answer(
            RawRequest.of(http).as(method),
            InternalRoutes.PARTS + "/" + method,
            null,
            dispatcher::part)
        .map(Endpoint::response);
  }
}
