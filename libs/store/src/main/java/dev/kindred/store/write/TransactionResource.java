package dev.kindred.store.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.access.Activity;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jboss.resteasy.reactive.server.Cancellable;

/**
 * The gateway's way to a service's part of a transaction. The steps that end one skip admission:
 * the requests that fill the service may be waiting for the very locks that they release.
 */
@Path("/")
@Cancellable(false)
public class TransactionResource {
  private final Endpoint endpoint;
  private final Transaction transaction;
  private final TwoPhaseCommit twoPhases;

  TransactionResource(Endpoint endpoint, Transaction transaction, TwoPhaseCommit twoPhases) {
    this.endpoint = endpoint;
    this.transaction = transaction;
    this.twoPhases = twoPhases;
  }

  @POST
  @Path(InternalRoutes.TRANSACTION)
  public Uni<Response> run(HttpServerRequest http) {
    return endpoint.serve(http, Activity.TRANSACTION, transaction::answer);
  }

  @GET
  @Path(InternalRoutes.PREPARED)
  public Uni<Response> prepared(@QueryParam("millis") long millis) {
    return answer(
        twoPhases
            .preparedFor(Duration.ofMillis(millis))
            .map(ids -> ids.stream().map(UUID::toString).collect(Collectors.joining("\n"))));
  }

  @POST
  @Path(InternalRoutes.PREPARED + "/{id}/{ending:commit|rollback}")
  public Uni<Response> finish(@PathParam("id") UUID id, @PathParam("ending") String ending) {
    return answer(twoPhases.finish(id, ending.equals("commit")).replaceWith(ending));
  }

  @POST
  @Path(InternalRoutes.DECISIONS + "/{id}")
  public Uni<Response> settle(@PathParam("id") UUID id) {
    return answer(twoPhases.settle(id).map(committed -> committed ? "commit" : "rollback"));
  }

  @DELETE
  @Path(InternalRoutes.DECISIONS)
  public Uni<Response> forget() {
    return answer(twoPhases.forgetOldDecisions().replaceWith(""));
  }

  private static Uni<Response> answer(Uni<String> text) {
    return Endpoint.serve(text.map(body -> InternalRoutes.reply(body.getBytes(UTF_8))));
  }
}
