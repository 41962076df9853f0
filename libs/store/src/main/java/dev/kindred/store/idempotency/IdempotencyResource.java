package dev.kindred.store.idempotency;

import dev.kindred.api.access.Activity;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** Tells the gateway whether an Idempotency-Key came with another request. */
@Path("/")
@Cancellable(false)
public class IdempotencyResource {
  private final Endpoint endpoint;
  private final KeptReplies replies;

  IdempotencyResource(Endpoint endpoint, KeptReplies replies) {
    this.endpoint = endpoint;
    this.replies = replies;
  }

  @POST
  @Path(InternalRoutes.KEYS)
  public Uni<Response> checkKey(HttpServerRequest http) {
    return endpoint.serve(
        http,
        Activity.TRANSACTION,
        call -> replies.isTaken(call.request()).map(taken -> FhirReply.empty(taken ? 409 : 204)));
  }
}
