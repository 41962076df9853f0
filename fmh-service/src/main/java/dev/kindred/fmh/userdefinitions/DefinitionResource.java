package dev.kindred.fmh.userdefinitions;

import dev.kindred.http.PublicBase;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The paths of one type of definition. The request's route tells its interactions apart. */
@Cancellable(false)
public abstract class DefinitionResource {
  private static final String BELOW = "{below:.+}";

  private final Endpoint endpoint;
  private final DefinitionApi api;

  DefinitionResource(Endpoint endpoint, DefinitionApi api) {
    this.endpoint = endpoint;
    this.api = api;
  }

  @GET
  public Uni<Response> get(HttpServerRequest http) {
    return serve(http);
  }

  @GET
  @Path(BELOW)
  public Uni<Response> getBelow(HttpServerRequest http) {
    return serve(http);
  }

  @POST
  public Uni<Response> post(HttpServerRequest http) {
    return serve(http);
  }

  @POST
  @Path(BELOW)
  public Uni<Response> postBelow(HttpServerRequest http) {
    return serve(http);
  }

  @PUT
  public Uni<Response> put(HttpServerRequest http) {
    return serve(http);
  }

  @PUT
  @Path(BELOW)
  public Uni<Response> putBelow(HttpServerRequest http) {
    return serve(http);
  }

  @DELETE
  public Uni<Response> delete(HttpServerRequest http) {
    return serve(http);
  }

  @DELETE
  @Path(BELOW)
  public Uni<Response> deleteBelow(HttpServerRequest http) {
    return serve(http);
  }

  private Uni<Response> serve(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, api::answer);
  }

  /** The API of SearchParameter. */
  @Path(PublicBase.PATH + "/SearchParameter")
  @Cancellable(false)
  public static class SearchParameters extends DefinitionResource {
    SearchParameters(Endpoint endpoint, DefinitionApi api) {
      super(endpoint, api);
    }
  }

  /** The API of StructureDefinition. */
  @Path(PublicBase.PATH + "/StructureDefinition")
  @Cancellable(false)
  public static class StructureDefinitions extends DefinitionResource {
    StructureDefinitions(Endpoint endpoint, DefinitionApi api) {
      super(endpoint, api);
    }
  }

  /** The API of ValueSet. */
  @Path(PublicBase.PATH + "/ValueSet")
  @Cancellable(false)
  public static class ValueSets extends DefinitionResource {
    ValueSets(Endpoint endpoint, DefinitionApi api) {
      super(endpoint, api);
    }
  }

  /** The API of CodeSystem. */
  @Path(PublicBase.PATH + "/CodeSystem")
  @Cancellable(false)
  public static class CodeSystems extends DefinitionResource {
    CodeSystems(Endpoint endpoint, DefinitionApi api) {
      super(endpoint, api);
    }
  }
}
