package dev.kindred.store.audit;

import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.RefusalCounts;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** Records the requests that the gateway refused, as it has no database. */
@Path("/")
@Cancellable(false)
public class RefusalResource {
  private final AuditLog log;

  RefusalResource(AuditLog log) {
    this.log = log;
  }

  @POST
  @Path(InternalRoutes.REFUSALS)
  public Uni<Response> add(byte[] entry) {
    return Endpoint.serve(log.add(AuditEntry.decode(entry)).replaceWith(FhirReply.empty(204)));
  }

  @POST
  @Path(InternalRoutes.ATTEMPTS)
  public Uni<Response> count(byte[] counts) {
    return Endpoint.serve(
        log.count(RefusalCounts.decode(counts)).replaceWith(FhirReply.empty(204)));
  }
}
