package dev.kindred.store.rest;

import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.internal.RefusalCounts;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.ReplyFormat;
import dev.kindred.http.FaultMapper;
import dev.kindred.store.audit.AuditReader;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.changes.ListChanges;
import dev.kindred.store.erase.Erase;
import dev.kindred.store.idempotency.KeptReplies;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The gateway's way to a service's part in sync, retries, erasure and the audit trail. */
@Path("/")
@Cancellable(false)
public class SafeguardResource {
  private static final String BELOW = "/{below:.+}";

  private final Endpoint endpoint;
  private final ListChanges changes;
  private final Erase erase;
  private final AuditReader trail;
  private final AuditLog log;
  private final KeptReplies replies;

  SafeguardResource(
      Endpoint endpoint,
      ListChanges changes,
      Erase erase,
      AuditReader trail,
      AuditLog log,
      KeptReplies replies) {
    this.endpoint = endpoint;
    this.changes = changes;
    this.erase = erase;
    this.trail = trail;
    this.log = log;
    this.replies = replies;
  }

  @GET
  @Path(InternalRoutes.CHANGES + BELOW)
  public Uni<Response> changes(HttpServerRequest http) {
    return endpoint.serve(
        http,
        InternalRoutes.CHANGES,
        call -> changes.page(call).map(page -> InternalRoutes.reply(page.encode())));
  }

  @POST
  @Path(InternalRoutes.ERASURES + BELOW)
  public Uni<Response> erase(HttpServerRequest http) {
    return endpoint.serve(http, InternalRoutes.ERASURES, erase::answer);
  }

  @POST
  @Path(InternalRoutes.AUDIT + "/AuditEvent/_search")
  public Uni<Response> auditPage(HttpServerRequest http) {
    return endpoint.serve(
        http,
        InternalRoutes.AUDIT,
        call -> trail.page(call).map(page -> InternalRoutes.reply(PageMessage.encode(page))));
  }

  @GET
  @Path(InternalRoutes.AUDIT + "/AuditEvent/{id}")
  public Uni<Response> auditEntry(HttpServerRequest http) {
    return auditPage(http);
  }

  @POST
  @Path(InternalRoutes.REFUSALS)
  public Uni<Response> addRefusal(byte[] entry) {
    return recorded(log.add(AuditEntry.decode(entry)));
  }

  @POST
  @Path(InternalRoutes.ATTEMPTS)
  public Uni<Response> countAttempts(byte[] attempts) {
    return recorded(log.count(RefusalCounts.decode(attempts)));
  }

  private static Uni<Response> recorded(Uni<Void> recording) {
    return recording
        .replaceWith(FhirReply.empty(204))
        .onFailure()
        .recoverWithItem(fault -> ReplyFormat.DEFAULT.render(FaultMapper.reply(fault)))
        .map(Endpoint::response);
  }

  @POST
  @Path(InternalRoutes.KEYS)
  public Uni<Response> checkKey(HttpServerRequest http) {
    return endpoint.serve(
        http,
        InternalRoutes.KEYS,
        call -> replies.isTaken(call.request()).map(taken -> FhirReply.empty(taken ? 409 : 204)));
  }
}
