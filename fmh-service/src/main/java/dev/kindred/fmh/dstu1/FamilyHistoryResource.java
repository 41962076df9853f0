package dev.kindred.fmh.dstu1;

import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.http.PublicBase;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The FamilyHistory of DSTU1 and 0.4.0, which is stored as a List and its members. */
@Path(PublicBase.PATH + "/" + FamilyHistoryHead.TYPE)
@Cancellable(false)
public class FamilyHistoryResource {
  private final Endpoint endpoint;
  private final FamilyHistoryReads reads;
  private final FamilyHistoryWrites writes;

  FamilyHistoryResource(Endpoint endpoint, FamilyHistoryReads reads, FamilyHistoryWrites writes) {
    this.endpoint = endpoint;
    this.reads = reads;
    this.writes = writes;
  }

  @POST
  public Uni<Response> create(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, writes::answer);
  }

  @PUT
  @Path("{id}")
  public Uni<Response> update(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, writes::answer);
  }

  @GET
  public Uni<Response> search(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, reads::search);
  }

  @POST
  @Path("_search")
  public Uni<Response> searchByPost(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, reads::search);
  }

  @GET
  @Path("{id}")
  public Uni<Response> read(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, reads::read);
  }

  @GET
  @Path("{id}/_history/{versionId}")
  public Uni<Response> vread(HttpServerRequest http) {
    return endpoint.serve(http, PublicBase.PATH, reads::read);
  }
}
