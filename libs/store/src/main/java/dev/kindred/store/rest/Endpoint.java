package dev.kindred.store.rest;

import dev.kindred.api.audit.Activity;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.RequiredScopes;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Admission;
import dev.kindred.http.PublicBase;
import dev.kindred.http.RawRequest;
import dev.kindred.http.RequestPipeline;
import dev.kindred.http.Subsetting;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Callers;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.sql.Cancellation;
import dev.kindred.store.sql.PoolSetup;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;

/** Carries a request from a REST resource to an interaction, and the reply back. */
@Singleton
public class Endpoint {
  private final RequestPipeline edge;
  private final Admission admission;
  private final ServiceDefinition service;
  private final Callers callers;
  private final Session session;
  private final PoolSetup pools;
  private final AuditLog audit;

  Endpoint(
      RequestPipeline edge,
      Admission admission,
      ServiceDefinition service,
      Callers callers,
      AuditLog audit,
      Pool pool,
      PoolSetup pools) {
    this.pools = pools;
    this.audit = audit;
    this.callers = callers;
    this.edge = edge;
    this.admission = admission;
    this.service = service;
    this.session = new Session(pool);
  }

  /** Serves a request whose path is {@code prefix} and then a FHIR route. */
  public Uni<Response> serve(
      HttpServerRequest http, String prefix, Function<Call, Uni<FhirReply>> interaction) {
    return answer(RawRequest.of(http), prefix, interaction).map(Endpoint::response);
  }

  Uni<FhirReply> answer(
      RawRequest arrival, String prefix, Function<Call, Uni<FhirReply>> interaction) {
    Admission.Ticket ticket = admission.ticket();
    return edge.answerGateway(
            arrival,
            arrival.path().substring(prefix.length()),
            ticket,
            request -> {
              AuditTrail trail = new AuditTrail(request.grant().agent(), activity(prefix, request));
              return audit.around(
                  request,
                  trail,
                  () -> {
                    Call call = call(request, trail);
                    // The gateway needs whole pages to merge and to follow, and trims the result
                    // itself.
                    return prefix.equals(PublicBase.PATH)
                        ? Subsetting.around(call.request(), () -> interaction.apply(call))
                        : interaction.apply(call);
                  });
            })
        .eventually(ticket::close);
  }

  private static Activity activity(String prefix, FhirRequest request) {
    if (prefix.startsWith(BulkRoutes.EXPORTS)) {
      return Activity.EXPORT;
    }
    return prefix.startsWith(BulkRoutes.IMPORTS)
        ? Activity.IMPORT
        : Activity.of(request.route().interaction());
  }

  private Call call(FhirRequest request, AuditTrail trail) {
    if (request.route().interaction().isOnType()
        && !service.types().contains(request.route().type())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          request.route().type().fhirName()
              + " belongs to the other service; send the request to the gateway");
    }

    Caller caller =
        callers.of(request.grant(), RequiredScopes.of(request.route(), request.headers()), trail);
    return new Call(
        request,
        caller,
        request.route().interaction().isSafe()
            ? session.until(new Cancellation(request.hangUp(), pools.reserve()))
            : session);
  }

  public static Response response(FhirReply reply) {
    Response.ResponseBuilder response = Response.status(reply.status());
    reply.headers().forEach(response::header);
    return (reply.body().length == 0 ? response : response.entity(reply.body())).build();
  }
}
