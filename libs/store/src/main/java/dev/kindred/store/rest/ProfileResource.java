package dev.kindred.store.rest;

import dev.kindred.http.PublicBase;
import dev.kindred.store.validate.ApplyProfiles;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The operations that apply profiles and store nothing. */
@Path(PublicBase.PATH)
@Cancellable(false)
public class ProfileResource {
  private final Endpoint endpoint;
  private final ApplyProfiles profiles;

  ProfileResource(Endpoint endpoint, ApplyProfiles profiles) {
    this.endpoint = endpoint;
    this.profiles = profiles;
  }

  @POST
  @Path("$validate")
  public Uni<Response> validateAny(HttpServerRequest http) {
    return serve(http);
  }

  @POST
  @Path("{type}/$validate")
  public Uni<Response> validate(HttpServerRequest http) {
    return serve(http);
  }

  @POST
  @Path("{type}/{id}/$validate")
  public Uni<Response> validateInstance(HttpServerRequest http) {
    return serve(http);
  }

  @GET
  @Path("{type}/{id}/$validate")
  public Uni<Response> validateStored(HttpServerRequest http) {
    return serve(http);
  }

  @POST
  @Path("{type}/$redact")
  public Uni<Response> redact(HttpServerRequest http) {
    return serve(http);
  }

  @GET
  @Path("{type}/{id}/$redact")
  public Uni<Response> redactStored(HttpServerRequest http) {
    return serve(http);
  }

  private Uni<Response> serve(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, profiles::answer);
  }
}
