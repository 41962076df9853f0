package dev.kindred.store.family;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The route on which the gateway asks for a part of a family. */
@Path(InternalRoutes.FAMILY)
@Cancellable(false)
public class FamilyResource {
  private final Endpoint endpoint;
  private final FamilyPartReader records;

  FamilyResource(Endpoint endpoint, FamilyPartReader records) {
    this.endpoint = endpoint;
    this.records = records;
  }

  @GET
  @Path("Patient/{id}/{operation}")
  public Uni<Response> byId(HttpServerRequest http) {
    return serve(http);
  }

  @GET
  @Path("Patient/{operation}")
  public Uni<Response> byParameter(HttpServerRequest http) {
    return serve(http);
  }

  private Uni<Response> serve(HttpServerRequest http) {
    return endpoint.serve(
        http,
        InternalRoutes.FAMILY,
        call -> records.part(call).map(part -> InternalRoutes.reply(part.encode())));
  }
}
