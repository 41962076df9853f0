package dev.kindred.store.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.http.PublicBase;
import dev.kindred.store.convert.Convert;
import dev.kindred.store.history.ListHistory;
import dev.kindred.store.read.Read;
import dev.kindred.store.search.SearchType;
import dev.kindred.store.write.Writes;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;
import org.jboss.resteasy.reactive.server.Cancellable;

/**
 * A service's FHIR API. Quarkus must not cancel work when a client hangs up, which could leave a
 * connection out of the pool: a read stops by its own {@code Cancellation}, and a write goes on.
 */
@Path(PublicBase.PATH)
@Cancellable(false)
public class FhirResource {
  private final Endpoint endpoint;
  private final Read read;
  private final Writes writes;
  private final SearchType search;
  private final ListHistory history;

  FhirResource(
      Endpoint endpoint, Read read, Writes writes, SearchType search, ListHistory history) {
    this.endpoint = endpoint;
    this.read = read;
    this.writes = writes;
    this.search = search;
    this.history = history;
  }

  @POST
  @Path("{type}")
  public Uni<Response> create(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @POST
  @Path("$convert")
  public Uni<Response> convert(HttpServerRequest http) {
    return serve(http, Convert::answer);
  }

  @PUT
  @Path("{type}")
  public Uni<Response> conditionalUpdate(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @PATCH
  @Path("{type}")
  public Uni<Response> conditionalPatch(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @DELETE
  @Path("{type}")
  public Uni<Response> conditionalDelete(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @GET
  @Path("{type}")
  public Uni<Response> search(HttpServerRequest http) {
    return serve(http, search::answer);
  }

  @POST
  @Path("{type}/_search")
  public Uni<Response> searchByPost(HttpServerRequest http) {
    return serve(http, search::answer);
  }

  @GET
  @Path("{type}/_history")
  public Uni<Response> typeHistory(HttpServerRequest http) {
    return serve(http, history::answer);
  }

  @GET
  @Path("{type}/{id}")
  public Uni<Response> read(HttpServerRequest http) {
    return serve(http, read::current);
  }

  @PUT
  @Path("{type}/{id}")
  public Uni<Response> update(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @PATCH
  @Path("{type}/{id}")
  public Uni<Response> patch(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @DELETE
  @Path("{type}/{id}")
  public Uni<Response> delete(HttpServerRequest http) {
    return serve(http, writes::answer);
  }

  @GET
  @Path("{type}/{id}/_history")
  public Uni<Response> instanceHistory(HttpServerRequest http) {
    return serve(http, history::answer);
  }

  @GET
  @Path("{type}/{id}/_history/{versionId}")
  public Uni<Response> vread(HttpServerRequest http) {
    return serve(http, read::version);
  }

  private Uni<Response> serve(HttpServerRequest http, Function<Call, Uni<FhirReply>> interaction) {
    return endpoint.serve(http, PublicBase.PATH, interaction);
  }
}
