package dev.kindred.store.merge;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.MergePart;
import dev.kindred.store.access.Callers;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The gateway's way to a service's part of a merge. */
@Path("/")
@Cancellable(false)
public class MergeResource {
  private final Endpoint endpoint;
  private final Callers callers;
  private final MergeParts parts;

  MergeResource(Endpoint endpoint, Callers callers, MergeParts parts) {
    this.endpoint = endpoint;
    this.callers = callers;
    this.parts = parts;
  }

  @POST
  @Path(InternalRoutes.MERGES + "/{kind:MERGE|UNMERGE|MATCH}")
  public Uni<Response> run(HttpServerRequest http, @PathParam("kind") String name) {
    MergePart.Kind kind = MergePart.Kind.valueOf(name);
    return endpoint.serve(
        http,
        kind.interaction().activity(),
        call ->
            parts
                .answer(call.needing(callers, kind.interaction().requiredScopes()), kind)
                .map(part -> InternalRoutes.reply(part.encode())));
  }
}
